<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="3" failures="1" errors="1" time="0.026754972">
    <testsuite name="a.test.js" timestamp="2026-12-21T02:51:07.588Z" hostname="ci" tests="2" failures="1" errors="0" skipped="0" time="0.026754972">
        <testcase classname="a.test.js" name="known" time="0.004505667">
            <failure message="known" type="Error">
Error: known
 ❯ a.test.js:1:29
            </failure>
        </testcase>
        <testcase classname="a.test.js" name="leaks" time="0.020798988">
        </testcase>
    </testsuite>
    <testsuite name="vitest unhandled errors" timestamp="2026-12-21T02:51:07.598Z" hostname="ci" tests="1" failures="0" errors="1" skipped="0" time="0">
        <testcase classname="vitest unhandled errors" name="Unhandled Rejection: leak" time="0">
            <error message="leak" type="Error">
Error: leak
 ❯ a.test.js:1:96

This error originated in &quot;a.test.js&quot; test file. It doesn&apos;t mean the error was thrown inside the file itself, but while it was running.
The last test to run before this error was &quot;leaks&quot;. This means either:
- the error was thrown while Vitest was running this test, or
- the error was thrown after the test completed, and this was the most recent test at that point.
            </error>
        </testcase>
    </testsuite>
</testsuites>
