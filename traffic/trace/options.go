package trace

import (
	"cmp"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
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
	// per-file:align=clock.
	Map           string
	CellBytes     int     // 0 means 64
	MaxGapSeconds float64 // longer idle times shrink to this; 0 keeps them
	// Talkers is how many of the busiest hosts Info lists. Any at all cost
	// memory for each host, as the map balance does.
	Talkers int
	// Progress, if set, is told how many bytes the scan has read, and of how many.
	Progress func(done, total int64)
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
// and one spelling for the map.
func (o Options) Normalised() (Options, error) {
	o, _, err := o.parse()
	return o, err
}

func (o Options) parse() (Options, spec.Spec, error) {
	mapping, err := spec.Parse("map", cmp.Or(o.Map, "hash"), portMaps)
	o.Map, o.CellBytes = mapping.String(), cmp.Or(o.CellBytes, defaultCellBytes)
	err = cmp.Or(queues.CheckPorts(o.Ports), err)
	switch gap := o.MaxGapSeconds; {
	case o.CellBytes < 1 || o.CellBytes > maxCellBytes:
		err = usage.Errorf("cell bytes must be from 1 to %d, not %d", maxCellBytes, o.CellBytes)
	case gap != 0 && !(gap >= minGapSeconds && gap <= maxGapSeconds):
		err = usage.Errorf("the longest gap must be from %g to %g seconds, not %v", minGapSeconds, maxGapSeconds, gap)
	}
	return o, mapping, err
}
