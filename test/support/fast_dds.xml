<?xml version="1.0" encoding="UTF-8"?>
<!-- On a busy machine, a new process can find an older one only at that one's next announcement.
     By default they are 3 s apart, which is longer than most tests' audio. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="tests" is_default_profile="true">
    <rtps>
      <builtin>
        <discovery_config>
          <leaseAnnouncement>
            <sec>0</sec>
            <nanosec>200000000</nanosec>
          </leaseAnnouncement>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
