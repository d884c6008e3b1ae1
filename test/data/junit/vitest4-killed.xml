<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="3" failures="1" errors="0" time="0">
    <testsuite name="a.test.js" timestamp="2026-12-21T02:51:08.788Z" hostname="ci" tests="3" failures="1" errors="0" skipped="0" time="0">
        <testcase classname="a.test.js" name="known" time="0.003956342">
            <failure message="known" type="Error">
Error: known
 ❯ a.test.js:1:29
            </failure>
        </testcase>
        <testcase classname="a.test.js" name="dies" time="0">
        </testcase>
        <testcase classname="a.test.js" name="next" time="0">
        </testcase>
    </testsuite>
</testsuites>
