<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="conveyor" tests="1" failures="0" errors="0" time="0">
  <testsuite name="conveyor" tests="1" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="conveyor" name="first-stage" time="0" />
  </testsuite>
</testsuites>
