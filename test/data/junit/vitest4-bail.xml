<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="2" failures="1" errors="0" time="0.006739896">
    <testsuite name="a.test.js" timestamp="2026-12-21T02:51:09.636Z" hostname="ci" tests="2" failures="1" errors="0" skipped="0" time="0.006739896">
        <testcase classname="a.test.js" name="known" time="0.003972232">
            <failure message="known" type="Error">
Error: known
 ❯ a.test.js:1:29
            </failure>
        </testcase>
        <testcase classname="a.test.js" name="next" time="0">
        </testcase>
    </testsuite>
</testsuites>
