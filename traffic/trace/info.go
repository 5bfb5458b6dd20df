package trace

// Info is what a trace holds. In a trace of cells, each row counts as a packet
// of one cell.
type Info struct {
	Files     []File `json:"files"`
	Synthetic bool   `json:"synthetic,omitempty"` // a file is the built-in capture
	OfCells   bool   `json:"of_cells,omitempty"`  // the trace gives slots, not times and sizes

	Packets     int64            `json:"packets"`
	WireBytes   int64            `json:"wire_bytes"`
	IPPackets   int64            `json:"ip_packets"`
	SpanSeconds float64          `json:"span_seconds"`      // from the earliest timestamp to the latest, as written
	Slots       int64            `json:"slots,omitempty"`   // from slot 0 to the last of a trace of cells
	LinkTypes   map[string]int64 `json:"link_types"`        // packets of each
	Tunnels     map[string]int64 `json:"tunnels,omitempty"` // replayed packets in each, by their outermost
	Clock       Clock            `json:"clock"`
	Hosts       int              `json:"hosts,omitempty"`       // with Options.Talkers
	Talkers     []Talker         `json:"top_talkers,omitempty"` // likewise

	// The options, with their defaults filled in.
	Ports     int    `json:"ports"`
	CellBytes int    `json:"cell_bytes"`
	Map       string `json:"map"`
	MapSHA256 string `json:"map_sha256,omitempty"` // of the file of subnets

	// What a replay with those options offers to the switch.
	Replayed      int64            `json:"replayed"`
	Skipped       int64            `json:"skipped"`
	SkippedBy     map[string]int64 `json:"skipped_by_reason,omitempty"`
	ReplayedBytes int64            `json:"replayed_bytes"`
	PaddingBytes  int64            `json:"padding_bytes"`
	ReplaySeconds float64          `json:"replay_span_seconds"` // after the clock's repairs
	Cells         int64            `json:"cells"`
	InputCells    []int64          `json:"input_cells"`
	OutputCells   []int64          `json:"output_cells"`
	Matrix        []Queue          `json:"matrix,omitempty"` // the queues that get any cells
	// CaptureHeaderBytes is the part of ReplayedBytes that the capture added, and
	// that makes no cells.
	CaptureHeaderBytes int64 `json:"capture_header_bytes,omitempty"`

	Warnings []string `json:"warnings,omitempty"`
}

// A File is one file of a trace.
type File struct {
	Name     string `json:"name"`
	SHA256   string `json:"sha256"`
	CutShort bool   `json:"cut_short,omitempty"` // it ends inside a packet
}

// Clock counts the packets that do not arrive when their timestamp says.
type Clock struct {
	Backward   int64 `json:"backward"`       // stamped before an earlier packet of the file
	Missing    int64 `json:"missing"`        // not stamped
	OutOfRange int64 `json:"out_of_range"`   // beyond 64-bit nanoseconds
	Shortened  int64 `json:"gaps_shortened"` // after a gap longer than Options.MaxGapSeconds
}

// A Talker is a host and its traffic.
type Talker struct {
	Host          string `json:"host"`
	SentBytes     int64  `json:"sent_bytes"`
	ReceivedBytes int64  `json:"received_bytes"`
}

// A Queue is the number of cells from one input to one output.
type Queue struct {
	Input  int   `json:"input"`
	Output int   `json:"output"`
	Cells  int64 `json:"cells"`
}
