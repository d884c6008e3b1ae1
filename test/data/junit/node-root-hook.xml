<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="a" time="0.000732" classname="test"/>
	<undefined name="root">
	<testcase name="/ci/app/a.test.mjs" time="0.000255" classname="test" failure="root">
		<failure type="hookFailed" message="root">
[Error [ERR_TEST_FAILURE]: root] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'hookFailed',
  cause: Error: root
      at TestContext.&lt;anonymous> (file:///ci/app/a.test.mjs:2:21)
      at TestHook.runInAsyncScope (node:async_hooks:214:14)
}
		</failure>
	</testcase>
	<!-- tests 2 -->
	<!-- suites 0 -->
	<!-- pass 1 -->
	<!-- fail 1 -->
	<!-- cancelled 0 -->
	<!-- skipped 0 -->
	<!-- todo 0 -->
	<!-- duration_ms 140.279993 -->
	</undefined>
</testsuites>
