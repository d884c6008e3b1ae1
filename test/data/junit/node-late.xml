<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="known" time="0.001534" classname="test" failure="known">
		<failure type="testCodeFailure" message="known">
[Error [ERR_TEST_FAILURE]: known] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: known
      at TestContext.&lt;anonymous> (file:///ci/app/a.test.mjs:2:29)
      at Test.runInAsyncScope (node:async_hooks:214:14)
}
		</failure>
	</testcase>
	<testcase name="late" time="0.000606" classname="test"/>
	<!-- Error: Test "late" at a.test.mjs:2:53 generated asynchronous activity after the test ended. This activity created the error "Error: late" and would have caused the test to fail, but instead triggered an uncaughtException event. -->
	<!-- tests 2 -->
	<!-- suites 0 -->
	<!-- pass 1 -->
	<!-- fail 1 -->
	<!-- cancelled 0 -->
	<!-- skipped 0 -->
	<!-- todo 0 -->
	<!-- duration_ms 223.61631 -->
</testsuites>
