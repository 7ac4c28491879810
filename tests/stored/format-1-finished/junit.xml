<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="finished" tests="1" failures="0" errors="0" time="0">
  <testsuite name="finished" tests="1" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="finished" name="stage" time="0" />
  </testsuite>
</testsuites>
