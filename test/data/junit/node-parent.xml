<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="known" time="0.002423" classname="test" failure="known">
		<failure type="testCodeFailure" message="known">
[Error [ERR_TEST_FAILURE]: known] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: known
      at TestContext.&lt;anonymous> (file:///ci/app/a.test.mjs:2:29)
      at Test.runInAsyncScope (node:async_hooks:206:9)
}
		</failure>
	</testcase>
	<testsuite name="parent" time="0.001537" disabled="0" errors="0" tests="1" failures="0" skipped="0" hostname="ci">
		<testcase name="child" time="0.000691" classname="test"/>
	</testsuite>
	<!-- tests 3 -->
	<!-- suites 0 -->
	<!-- pass 1 -->
	<!-- fail 2 -->
	<!-- cancelled 0 -->
	<!-- skipped 0 -->
	<!-- todo 0 -->
	<!-- duration_ms 227.89212 -->
</testsuites>
