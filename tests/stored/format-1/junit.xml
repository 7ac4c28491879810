<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="stored" tests="3" failures="0" errors="0" time="0">
  <testsuite name="stored" tests="3" failures="0" errors="0" time="0" skipped="0">
    <testcase classname="stored" name="helical" time="0" />
    <testcase classname="stored" name="rack" time="0" />
    <testcase classname="stored" name="rollers-eccentricity=1.2" time="0" />
  </testsuite>
</testsuites>
