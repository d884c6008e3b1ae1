<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="s" time="0.000992" classname="test">
		<skipped type="skipped" message="true"/>
	</testcase>
	<testcase name="t" time="0.002462" classname="test">
		<skipped type="skipped" message="true"/>
	</testcase>
	<testcase name="fine.js" time="0.000390" classname="test" failure="named as a file">
		<failure type="testCodeFailure" message="named as a file">
[Error [ERR_TEST_FAILURE]: named as a file] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: named as a file
      at TestContext.&lt;anonymous> (file:///ci/app/a.test.mjs:2:87)
      at Test.runInAsyncScope (node:async_hooks:214:14)
}
		</failure>
	</testcase>
	<testsuite name="outer" time="0.002453" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="ci">
		<testsuite name="inner" time="0.001710" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="ci">
			<testcase name="child" time="0.000397" classname="test" failure="child">
				<failure type="testCodeFailure" message="child">
[Error [ERR_TEST_FAILURE]: child] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: child
      at TestContext.&lt;anonymous> (file:///ci/app/a.test.mjs:3:81)
      at Test.runInAsyncScope (node:async_hooks:214:14)
}
				</failure>
			</testcase>
		</testsuite>
	</testsuite>
	<!-- tests 5 -->
	<!-- suites 1 -->
	<!-- pass 0 -->
	<!-- fail 4 -->
	<!-- cancelled 0 -->
	<!-- skipped 1 -->
	<!-- todo 0 -->
	<!-- duration_ms 809.166893 -->
</testsuites>
