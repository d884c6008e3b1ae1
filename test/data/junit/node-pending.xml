<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="never" time="0.011009" classname="test" failure="Promise resolution is still pending but the event loop has already resolved">
		<failure type="cancelledByParent" message="Promise resolution is still pending but the event loop has already resolved">
Error [ERR_TEST_FAILURE]: Promise resolution is still pending but the event loop has already resolved
    at process.emit (node:events:519:28) {
  code: 'ERR_TEST_FAILURE',
  failureType: 'cancelledByParent',
  cause: 'Promise resolution is still pending but the event loop has already resolved'
}
		</failure>
	</testcase>
	<testcase name="next" time="0.000000" classname="test" failure="Promise resolution is still pending but the event loop has already resolved">
		<failure type="cancelledByParent" message="Promise resolution is still pending but the event loop has already resolved">
Error [ERR_TEST_FAILURE]: Promise resolution is still pending but the event loop has already resolved
    at process.emit (node:events:519:28) {
  code: 'ERR_TEST_FAILURE',
  failureType: 'cancelledByParent',
  cause: 'Promise resolution is still pending but the event loop has already resolved'
}
		</failure>
	</testcase>
	<!-- tests 2 -->
	<!-- suites 0 -->
	<!-- pass 0 -->
	<!-- fail 0 -->
	<!-- cancelled 2 -->
	<!-- skipped 0 -->
	<!-- todo 0 -->
	<!-- duration_ms 232.80362 -->
</testsuites>
