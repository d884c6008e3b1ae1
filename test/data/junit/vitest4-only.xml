<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="2" failures="1" errors="0" time="0.001585375">
    <testsuite name="a.test.js" timestamp="2026-12-21T02:51:10.474Z" hostname="ci" tests="2" failures="1" errors="0" skipped="1" time="0.001585375">
        <testcase classname="a.test.js" name="a" time="0">
            <failure message="[Vitest] Unexpected .only modifier. Remove it or pass --allowOnly argument to bypass this error" type="Error">
Error: [Vitest] Unexpected .only modifier. Remove it or pass --allowOnly argument to bypass this error
            </failure>
        </testcase>
        <testcase classname="a.test.js" name="b" time="0">
            <skipped/>
        </testcase>
    </testsuite>
</testsuites>
