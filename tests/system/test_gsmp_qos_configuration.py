"""QoS Configuration (RFC 2297 section 9.2) tells a controller what it can really have."""


def test_qos_configuration_names_every_capability(gsmp):
    qos = gsmp.qos_config(1)
    assert qos.scheduler_flags == "WQSGDFMI"
    assert (qos.regulator_flags, qos.excess_flags) == ("CQIOPS", "DTSAB")
    assert (qos.lo_sharing, qos.hi_sharing, qos.max_classes) == (0, 7, 4096)
    assert (qos.default_size, qos.max_buffer, qos.max_shaper_buffer) == (8192, 65536, 4096)


def test_qos_configuration_gives_a_partitions_share_of_the_buffer(new_bench):
    gsmp = new_bench(sections={"partition 1": {"vc": "1 in 0/100-199 out 0/100-199"}}).connect()
    assert [gsmp.qos_config(port).max_buffer for port in (1, 2)] == [32768, 65536]
    assert "I" not in gsmp.qos_config(1).scheduler_flags
