<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="known" time="0.001335" classname="test" failure="known">
		<failure type="testCodeFailure" message="known">
[Error [ERR_TEST_FAILURE]: known] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: known
      at TestContext.&lt;anonymous> (file:///ci/app/test/hooks.test.mjs:2:29)
      at Test.runInAsyncScope (node:async_hooks:206:9)
}
		</failure>
	</testcase>
	<testsuite name="each" time="0.000779" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="ci">
		<testcase name="a" time="0.000297" classname="test" failure="failed running beforeEach hook">
			<failure type="hookFailed" message="failed running beforeEach hook">
[Error [ERR_TEST_FAILURE]: failed running beforeEach hook] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'hookFailed',
  cause: Error: each
      at TestContext.&lt;anonymous> (file:///ci/app/test/hooks.test.mjs:3:55)
      at TestHook.runInAsyncScope (node:async_hooks:206:9)
}
			</failure>
		</testcase>
	</testsuite>
	<testsuite name="all" time="0.000143" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="ci">
		<testcase name="a" time="0.000000" classname="test" failure="test did not finish before its parent and was cancelled">
			<failure type="cancelledByParent" message="test did not finish before its parent and was cancelled">
[Error [ERR_TEST_FAILURE]: test did not finish before its parent and was cancelled] { code: 'ERR_TEST_FAILURE', failureType: 'cancelledByParent', cause: 'test did not finish before its parent and was cancelled' }
			</failure>
		</testcase>
	</testsuite>
	<testsuite name="parent" time="0.000542" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="ci">
		<testcase name="child" time="0.000144" classname="test" failure="child">
			<failure type="testCodeFailure" message="child">
[Error [ERR_TEST_FAILURE]: child] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: child
      at TestContext.&lt;anonymous> (file:///ci/app/test/hooks.test.mjs:5:57)
      at Test.runInAsyncScope (node:async_hooks:206:9)
}
			</failure>
		</testcase>
	</testsuite>
	<testcase name="later" time="0.003001" classname="test" failure="later">
		<skipped type="todo" message="true"/>
		<failure type="testCodeFailure" message="later">
[Error [ERR_TEST_FAILURE]: later] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: later
      at TestContext.&lt;anonymous> (file:///ci/app/test/hooks.test.mjs:6:49)
      at Test.runInAsyncScope (node:async_hooks:206:9)
}
		</failure>
	</testcase>
	<testcase name="/ci/app/test/load.test.mjs" time="0.100001" classname="test" failure="test failed">
		<failure type="testCodeFailure" message="test failed">
[Error: test failed] { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause: 'test failed', exitCode: 1, signal: null }
		</failure>
	</testcase>
	<!-- tests 7 -->
	<!-- suites 2 -->
	<!-- pass 0 -->
	<!-- fail 5 -->
	<!-- cancelled 1 -->
	<!-- skipped 0 -->
	<!-- todo 1 -->
	<!-- duration_ms 269.973214 -->
</testsuites>
