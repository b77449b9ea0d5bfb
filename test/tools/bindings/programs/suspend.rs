// Suspends once with IRQ 32 armed, and prints what the report and the port say.
mod abi;
use abi::*;

fn main() {
    unsafe {
        let (mut port, mut rtc, mut count) = (0, 0, 0);
        assert_eq!(zx_port_create(ZX_PORT_BIND_TO_INTERRUPT, &mut port), ZX_OK);
        let irqs = zx_host_resource(ZX_RSRC_KIND_IRQ);
        assert_eq!(zx_interrupt_create(irqs, 32, ZX_INTERRUPT_WAKE_VECTOR, &mut rtc), ZX_OK);
        assert_eq!(zx_interrupt_bind(rtc, port, u64::MAX, ZX_INTERRUPT_BIND), ZX_OK);

        let (system, name, mut cpu) = (zx_host_resource(ZX_RSRC_KIND_SYSTEM), c"cpu", 0);
        let base = ZX_RSRC_SYSTEM_CPU_BASE;
        assert_eq!(zx_resource_create(system, ZX_RSRC_KIND_SYSTEM, base, 1, name.as_ptr(), 3, &mut cpu), ZX_OK);
        let mut header = zx_wake_source_report_header_t::default();
        let mut entries = [zx_wake_source_report_entry_t::default(); 4];
        let status = zx_system_suspend_enter(cpu, ZX_TIME_INFINITE, 0, &mut header, entries.as_mut_ptr(), 4, &mut count);
        assert_eq!(status, ZX_OK);

        let mut packet = zx_port_packet_t::default();
        assert_eq!(zx_port_wait(port, ZX_TIME_INFINITE, &mut packet), ZX_OK);
        let mut info = zx_info_handle_basic_t::default();
        let (buffer, size, unused) = ((&raw mut info).cast(), size_of_val(&info), core::ptr::null_mut());
        assert_eq!(zx_object_get_info(rtc, ZX_INFO_HANDLE_BASIC, buffer, size, unused, unused), ZX_OK);
        assert_eq!(info.koid, entries[0].koid);
        assert!(zx_clock_get_boot() >= header.report_time);

        let name = core::ffi::CStr::from_bytes_until_nul(&entries[0].name).unwrap().to_str().unwrap();
        println!("{count} entry: {name} at {}, key {}", entries[0].last_signal_time, packet.key);
    }
}
