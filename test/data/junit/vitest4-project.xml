<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="3" failures="2" errors="0" time="0.035282387">
    <testsuite name="web/a.test.js" timestamp="2026-12-21T02:59:52.332Z" hostname="ci" tests="3" failures="2" errors="0" skipped="0" time="0.035282387">
        <testcase classname="web/a.test.js" name="a" time="0.007000381">
        </testcase>
        <testcase classname="web/a.test.js" name="a.test.js" time="0.035282387">
            <failure message="top" type="Error">
Error: top
 ❯ a.test.js:1:147
            </failure>
        </testcase>
        <testcase classname="web/a.test.js" name="empty" time="0.001883942">
            <failure message="No test found in suite empty" type="Error">
Error: No test found in suite empty
            </failure>
        </testcase>
    </testsuite>
</testsuites>
