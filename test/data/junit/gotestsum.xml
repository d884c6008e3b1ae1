<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="15" failures="14" errors="0" time="2.840686">
	<testsuite tests="15" failures="14" time="0.003000" name="shop" timestamp="2026-12-24T22:09:55Z">
		<properties>
			<property name="go.version" value="go1.19.8 linux/amd64"></property>
		</properties>
		<testcase classname="shop" name="TestEcho/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho/rounds&#xA;    shop_test.go:3: off by one&#xA;    --- FAIL: TestEcho/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestEcho" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho&#xA;--- FAIL: TestEcho (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn/rounds&#xA;    shop_test.go:4: off by two&#xA;    --- FAIL: TestOwn/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn&#xA;=== CONT  TestOwn&#xA;    shop_test.go:4: not empty&#xA;--- FAIL: TestOwn (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestDial" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestDial&#xA;    shop_test.go:8: connection refused&#xA;--- FAIL: TestDial (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestEcho/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho/rounds&#xA;    shop_test.go:3: off by one&#xA;    --- FAIL: TestEcho/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestEcho" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho&#xA;--- FAIL: TestEcho (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn/rounds&#xA;    shop_test.go:4: off by two&#xA;    --- FAIL: TestOwn/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn&#xA;=== CONT  TestOwn&#xA;    shop_test.go:4: not empty&#xA;--- FAIL: TestOwn (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestDial" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestDial&#xA;    shop_test.go:8: connection refused&#xA;--- FAIL: TestDial (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestEcho/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho/rounds&#xA;    shop_test.go:3: off by one&#xA;    --- FAIL: TestEcho/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestEcho" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestEcho&#xA;--- FAIL: TestEcho (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn/rounds" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn/rounds&#xA;    shop_test.go:4: off by two&#xA;    --- FAIL: TestOwn/rounds (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestOwn" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestOwn&#xA;=== CONT  TestOwn&#xA;    shop_test.go:4: not empty&#xA;--- FAIL: TestOwn (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop" name="TestDial" time="0.000000"></testcase>
	</testsuite>
</testsuites>