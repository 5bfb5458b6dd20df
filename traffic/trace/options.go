package trace

import (
	"cmp"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
)

const (
	defaultCellBytes = 64
	maxCellBytes     = 1 << 16
	minGapSeconds    = 1e-9
	maxGapSeconds    = 1e9
)

// Options says how packets become cells. Only Ports is required.
type Options struct {
	Ports int
	// Map is hash (the default), flow, balance, subnets:file=PATH, per-file or
	// per-file:align=clock. Only if one is given may a text trace call its hosts
	// by whole numbers that are not all ports.
	Map           string
	CellBytes     int     // 0 means 64
	MaxGapSeconds float64 // longer idle times shrink to this; 0 keeps them
	// Talkers is how many of the busiest hosts Info lists. Any at all cost
	// memory for each host, as the map balance does.
	Talkers int
	// Progress, if set, is told how many bytes the scan has read, and of how many.
	Progress func(done, total int64)

	// Hosts is outer (the default), or inner for the hosts inside any tunnels.
	Hosts string
	// Columns says what the columns of a text trace mean, by position from 1 or by
	// name: "time=1,bytes=pkt_size". With gap for time, times are gaps between packets.
	Columns string
	// TimeUnit is s, ms, us or ns, for a text trace's times or gaps. If it is empty,
	// the column's name gives the unit, or else it is s.
	TimeUnit string
	// Flows makes each row of a text trace a flow, which joins its queue whole:
	// slot,input,output,cells or time,src,dst,bytes. Info counts them as packets.
	Flows bool
}

func init() { spec.Maps = portMaps }

var portMaps = []spec.Component{
	{Name: "hash", Summary: "a stable hash of each address picks its port"},
	{Name: "flow", Summary: "a hash of addresses, protocol and transport ports picks both ports"},
	{Name: "balance", Summary: "hosts are spread over the ports by their bytes"},
	{Name: "subnets", Summary: "a file gives the port of each subnet", Options: []spec.Option{spec.File("file", "rows of subnet,port")}},
	{Name: "per-file", Summary: "each capture feeds one input", Options: []spec.Option{spec.Choice("align", "start the files together, or keep their clocks", "start", "clock")}},
}

// Normalised checks the options, and returns them with their defaults filled in
// and one spelling for each. Hosts is empty at its default.
func (o Options) Normalised() (Options, error) {
	o, _, _, err := o.parse()
	return o, err
}

func (o Options) parse() (Options, spec.Spec, packets.Options, error) {
	mapping, err := spec.Parse("map", cmp.Or(o.Map, "hash"), portMaps)
	o.Map, o.CellBytes = mapping.String(), cmp.Or(o.CellBytes, defaultCellBytes)
	err = cmp.Or(queues.CheckPorts(o.Ports), err)
	switch gap := o.MaxGapSeconds; {
	case o.CellBytes < 1 || o.CellBytes > maxCellBytes:
		err = usage.Errorf("cell bytes must be from 1 to %d, not %d", maxCellBytes, o.CellBytes)
	case gap != 0 && !(gap >= minGapSeconds && gap <= maxGapSeconds):
		err = usage.Errorf("the longest gap must be from %g to %g seconds, not %v", minGapSeconds, maxGapSeconds, gap)
	}
	reading, readingErr := o.parseReading()
	return o, mapping, reading, cmp.Or(err, readingErr)
}

// parseReading also tidies the options that it reads.
func (o *Options) parseReading() (reading packets.Options, err error) {
	reading.Ports, reading.Flows = o.Ports, o.Flows
	if reading.Columns, err = packets.ParseColumns(o.Columns); err != nil {
		return reading, err
	}
	if reading.Unit, err = packets.ParseTimeUnit(o.TimeUnit); err != nil {
		return reading, err
	}
	reading.UnitGiven = strings.TrimSpace(o.TimeUnit) != ""
	if o.Columns, o.TimeUnit = reading.Columns.String(), ""; reading.UnitGiven {
		o.TimeUnit = reading.Unit.String()
	}
	switch strings.ToLower(strings.TrimSpace(o.Hosts)) {
	case "", "outer":
		o.Hosts = ""
	case "inner":
		o.Hosts, reading.Inner = "inner", true
	default:
		return reading, usage.Errorf("the hosts are outer or inner, not %.40q", o.Hosts)
	}
	return reading, nil
}
