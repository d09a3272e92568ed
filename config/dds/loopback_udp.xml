<?xml version="1.0" encoding="UTF-8"?>
<!--
  Fast DDS on UDP over the loopback interface alone: no shared memory, no multicast. docs/reference/network.md says why.
  Every myoexo node uses it. To use it for a robot's driver, start that with

    FASTRTPS_DEFAULT_PROFILES_FILE=/path/to/loopback_udp.xml ROS_AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT
-->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <transport_descriptors>
      <transport_descriptor>
        <transport_id>loopback_udp</transport_id>
        <type>UDPv4</type>
        <interfaceWhiteList>
          <address>127.0.0.1</address>
        </interfaceWhiteList>
        <!-- How many processes of a domain can be found. ROS's LOCALHOST range has the same number. -->
        <maxInitialPeersRange>32</maxInitialPeersRange>
      </transport_descriptor>
    </transport_descriptors>
    <participant profile_name="loopback_udp" is_default_profile="true">
      <rtps>
        <useBuiltinTransports>false</useBuiltinTransports>
        <userTransports>
          <transport_id>loopback_udp</transport_id>
        </userTransports>
        <builtin>
          <!-- Naming a unicast locator keeps Fast DDS from adding its multicast one. -->
          <metatrafficUnicastLocatorList>
            <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
          </metatrafficUnicastLocatorList>
          <initialPeersList>
            <locator><udpv4><address>127.0.0.1</address></udpv4></locator>
          </initialPeersList>
        </builtin>
      </rtps>
    </participant>
    <!-- A reader asks for a lost message only at the writer's next heartbeat: by default, after 3 s. -->
    <data_writer profile_name="prompt_resend" is_default_profile="true">
      <times>
        <heartbeatPeriod><sec>0</sec><nanosec>50000000</nanosec></heartbeatPeriod>
      </times>
    </data_writer>
  </profiles>
</dds>
