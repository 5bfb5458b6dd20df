package switchsim

// A Verdict says whether a run reached a steady state.
type Verdict string

// The verdicts. A replay has none.
const (
	Stable    Verdict = "stable"
	Unstable  Verdict = "unstable"
	Undecided Verdict = "undecided"
)

// A Result is what a run measured. Cells covers the whole run; the other
// figures cover the measured slots. Delays are in slots.
type Result struct {
	Options       map[string]string `json:"options,omitempty"` // the scheduler's, defaults included
	Verdict       Verdict           `json:"verdict,omitempty"`
	WarmupSlots   int64             `json:"warmup_slots"`   // summed over the replications of a run
	MeasuredSlots int64             `json:"measured_slots"` // likewise

	Offered    float64 `json:"offered_load"` // cells offered per input per slot
	Throughput float64 `json:"throughput"`   // cells delivered per output per slot
	LossRate   float64 `json:"loss_rate"`    // the share of offered cells that were dropped

	OfferedCells   int64    `json:"offered_cells,omitempty"`   // in the measured slots, dropped ones included
	ThroughputCI95 *float64 `json:"throughput_ci95,omitempty"` // half-width of its 95% interval, where there is one
	// LossInterval is the 95% interval of LossRate, with limited buffers. Its
	// upper end is above 0 even if no cell was lost.
	LossInterval *[2]float64 `json:"loss_interval,omitempty"`

	Cells Cells `json:"cells"`

	// Delay is nil if the run was unstable or delivered no cell.
	Delay *Delay      `json:"delay"`
	Tail  []TailPoint `json:"delay_tail,omitempty"`
	// PacketDelay runs from the slot in which a packet's first cell joins its
	// queue to the slot in which its last cell leaves. Sources of packets only.
	PacketDelay *Delay `json:"packet_delay,omitempty"`
	PacketsLost int64  `json:"packets_lost,omitempty"` // packets of which a cell was dropped

	Flows *Flows `json:"flows,omitempty"` // sources of flows only

	Backlog      Backlog `json:"backlog"`
	MatchingSize float64 `json:"matching_size,omitempty"` // mean cells moved by a matching; 0 for oq
	Fairness     float64 `json:"fairness"`                // Jain's index of the queues' delivered shares

	Iterations *Iterations `json:"iterations,omitempty"` // message-passing schedulers only
	Exchanges  *Exchanges  `json:"exchanges,omitempty"`  // schedulers that need nothing central only
	MaxWeight  *MaxWeight  `json:"max_weight,omitempty"` // with Config.Audit

	Reconfigurations *Reconfigurations `json:"reconfigurations,omitempty"` // circuit switches only

	// These three come from [ReplayDemand]. The makespan is the slots until the last cell has left.
	Makespan      int64     `json:"makespan,omitempty"`
	MakespanBound int64     `json:"makespan_bound,omitempty"` // no scheduler needs fewer
	Schedule      *Schedule `json:"schedule,omitempty"`

	Occupancy *Occupancy `json:"occupancy,omitempty"` // with Config.WithOccupancy, unless the run was unstable

	Inputs  []Port   `json:"inputs,omitempty"`
	Outputs []Port   `json:"outputs,omitempty"`
	Queues  []Queue  `json:"queues,omitempty"`         // with Config.PerQueue: those that saw a cell
	Series  []Sample `json:"backlog_series,omitempty"` // with Config.Series: from slot 0

	// Batches are what the interval of the mean delay comes from: stretches of
	// one run, or one per replication. [Compare] pairs them.
	Batches []Batch `json:"batches,omitempty"`

	Warnings []string `json:"warnings,omitempty"`
}

// Cells accounts for every cell: Arrived = Departed + Dropped + Queued.
type Cells struct {
	Arrived  int64 `json:"arrived"`
	Departed int64 `json:"departed"`
	Dropped  int64 `json:"dropped"`
	Queued   int64 `json:"queued"`
}

// Delay summarises the delays of delivered cells. A percentile is the
// smallest delay that at least that share of cells did not exceed.
type Delay struct {
	Mean float64  `json:"mean"`
	CI95 *float64 `json:"ci95,omitempty"` // half-width of the mean's 95% interval, where there is one
	P50  int64    `json:"p50"`
	P90  int64    `json:"p90"`
	P99  int64    `json:"p99"`
	P999 int64    `json:"p999"`
	Max  int64    `json:"max"`
}

// A TailPoint gives the share of cells that waited longer than Delay.
type TailPoint struct {
	Delay int64   `json:"delay"`
	Share float64 `json:"share"`
}

// Backlog describes the cells in the switch after each slot's departures.
type Backlog struct {
	Mean float64 `json:"mean"`
	Peak int64   `json:"peak"`
	// Oldest is the cell that had waited longest when the run ended, if any
	// was left. It shows a starved queue, whose cells no delay figure counts.
	Oldest *Waiting `json:"oldest,omitempty"`
}

// Waiting is a cell that is still queued.
type Waiting struct {
	Input  int   `json:"input"`
	Output int   `json:"output"`
	Age    int64 `json:"age"`
}

// Iterations describes the work of a message-passing scheduler per matching.
type Iterations struct {
	Mean float64 `json:"mean"`
	Max  int     `json:"max"`
	// RawMatching is the share of matchings whose estimate needed no repair.
	RawMatching float64 `json:"raw_matching"`
}

// Exchanges describes the messages of a scheduler that needs nothing central.
// In an exchange one side sends to the other, at most one message on each edge.
type Exchanges struct {
	// Mean and Max are per matching. They count what a chip would spend, so
	// they are equal for a scheduler with a fixed number of iterations.
	Mean float64 `json:"mean"`
	Max  int     `json:"max"`
	Bits int     `json:"bits"` // of the widest message
}

// MaxWeight compares a scheduler's matchings with the heaviest ones, taking
// queue lengths as weights.
type MaxWeight struct {
	Reached   float64 `json:"reached"`    // the share of matchings with the maximum weight
	MeanShare float64 `json:"mean_share"` // the mean of weight / maximum weight
}

// Port is the traffic of one input or output, in cells per slot.
type Port struct {
	Offered    float64 `json:"offered_load"`
	Throughput float64 `json:"throughput"`
	Delay      *Delay  `json:"delay"`
}

// Queue is the traffic of one virtual output queue.
type Queue struct {
	Input     int      `json:"input"`
	Output    int      `json:"output"`
	Arrived   int64    `json:"arrived"`
	Departed  int64    `json:"departed"`
	Dropped   int64    `json:"dropped"`
	Queued    int64    `json:"queued"`     // when the run ended
	OldestAge int64    `json:"oldest_age"` // of its head cell then
	MeanDelay *float64 `json:"mean_delay"` // nil if no cell left, or the run was unstable
}

// A Sample is the mean backlog from the previous sample's slot up to Slot.
type Sample struct {
	Slot    int64   `json:"slot"`
	Backlog float64 `json:"backlog"`
}

// A Batch covers the cells delivered from slot Start up to, but not in, End.
type Batch struct {
	Start int64   `json:"start"`
	End   int64   `json:"end"`
	Cells int64   `json:"cells"`
	Delay float64 `json:"delay"` // their total
}

// A Difference is one mean delay less another.
type Difference struct {
	Mean float64  `json:"difference"`
	CI95 *float64 `json:"ci95,omitempty"` // nil for single replays, which have no interval
	// Paired is false if the runs share too few batches to be paired; the
	// interval then treats them as independent, which makes it wider.
	Paired bool `json:"paired"`
}
