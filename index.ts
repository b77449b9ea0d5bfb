export * from "./abi/constants";
export { decodeReport, encodeReport, type Report } from "./abi/report-codec";
export {
  type ReportEntry,
  type ReportHeader,
  zx_info_handle_basic_t,
  zx_port_packet_t,
  zx_wake_source_report_entry_t,
  zx_wake_source_report_header_t,
} from "./abi/structs";
