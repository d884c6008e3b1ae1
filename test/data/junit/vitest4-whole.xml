<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="6" failures="1" errors="0" time="0.030309932">
    <testsuite name="a.test.js" timestamp="2026-12-21T03:07:02.531Z" hostname="ci" tests="4" failures="1" errors="0" skipped="3" time="0.030309932">
        <testcase classname="a.test.js" name="known" time="0.026851416">
            <failure message="known" type="Error">
Error: known
 ❯ a.test.js:1:29
            </failure>
        </testcase>
        <testcase classname="a.test.js" name="leaves" time="0.000485062">
            <skipped/>
        </testcase>
        <testcase classname="a.test.js" name="later" time="0">
            <skipped/>
        </testcase>
        <testcase classname="a.test.js" name="s &gt; a" time="0">
            <skipped/>
        </testcase>
    </testsuite>
    <testsuite name="b.test.js" timestamp="2026-12-21T03:07:02.543Z" hostname="ci" tests="1" failures="0" errors="0" skipped="1" time="0">
        <testcase classname="b.test.js" name="a" time="0">
            <skipped/>
        </testcase>
    </testsuite>
    <testsuite name="c.test-d.ts" timestamp="2026-12-21T03:07:02.544Z" hostname="ci" tests="1" failures="0" errors="0" skipped="0" time="0">
        <testcase classname="c.test-d.ts" name="typed" time="0">
        </testcase>
    </testsuite>
</testsuites>
