<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="1" failures="1" errors="0" time="0.05415914">
    <testsuite name="a.test.js" timestamp="2026-12-21T02:59:41.007Z" hostname="ci" tests="1" failures="1" errors="0" skipped="0" time="0.05415914">
        <testcase classname="a.test.js" name="known" time="0.052046512">
            <failure message="known" type="Error">
Error: known
 ❯ a.test.js:1:29
            </failure>
        </testcase>
    </testsuite>
    <testsuite name="b.test.js" timestamp="2026-12-21T02:59:41.051Z" hostname="ci" tests="0" failures="0" errors="0" skipped="0" time="0">
    </testsuite>
</testsuites>
