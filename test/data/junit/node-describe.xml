<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="known" time="0.000928" classname="test" failure="known">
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
	<testcase name="broken" time="0.000326" classname="test" failure="body">
		<failure type="testCodeFailure" message="body">
[Error [ERR_TEST_FAILURE]: body] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: body
      at SuiteContext.&lt;anonymous> (file:///ci/app/a.test.mjs:2:86)
      at Suite.runInAsyncScope (node:async_hooks:214:14)
}
		</failure>
	</testcase>
	<!-- tests 1 -->
	<!-- suites 1 -->
	<!-- pass 0 -->
	<!-- fail 1 -->
	<!-- cancelled 0 -->
	<!-- skipped 0 -->
	<!-- todo 0 -->
	<!-- duration_ms 575.985565 -->
</testsuites>
