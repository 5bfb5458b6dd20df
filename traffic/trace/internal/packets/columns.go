package packets

import (
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/spec"
	"github.com/switchsim/switchsim/internal/usage"
)

// A role is what a column of a text trace means.
type role int

const (
	slot role = iota
	input
	output
	timestamp
	gap // the time since the packet before
	source
	destination
	size
	protocol
	sourcePort
	destinationPort
	flowCells
	roles
)

var roleNames = [roles]string{"slot", "input", "output", "time", "gap", "src", "dst", "bytes", "proto", "sport", "dport", "cells"}

var (
	cellRoles   = []role{slot, input, output}
	packetRoles = []role{timestamp, source, destination, size}
)

// maxPosition is the most columns that a line has room for.
const maxPosition = 1 << 20

// Columns are the columns that the user named. The zero value names none.
type Columns struct {
	name     [roles]string // in the header, in lower case
	position [roles]int    // from 1
}

// ParseColumns reads text such as time=1,bytes=pkt_size.
func ParseColumns(text string) (c Columns, err error) {
	for _, setting := range spec.Split(":" + text).Settings {
		r := role(slices.Index(roleNames[:], setting.Key))
		position, err := strconv.ParseInt(setting.Value, 10, 64)
		switch {
		case setting.Value == "":
			return c, usage.Errorf("columns: %.40q names no column; write them like time=1,bytes=2,src=3,dst=4, by position or by name", setting.Key)
		case r < 0:
			return c, usage.Errorf("columns: %.40q is none of %s", setting.Key, strings.Join(roleNames[:], ", "))
		case c.has(r):
			return c, usage.Errorf("columns: %s is given twice", setting.Key)
		case err != nil:
			c.name[r] = strings.ToLower(setting.Value)
		case position < 1 || position > maxPosition:
			return c, usage.Errorf("columns: a position is from 1 to %d, not %d", maxPosition, position)
		default:
			c.position[r] = int(position)
		}
		for other := range roles {
			if other != r && c.column(other) == c.column(r) {
				return c, usage.Errorf("columns: %s and %s are both column %.40s", roleNames[other], setting.Key, c.column(r))
			}
		}
	}
	switch {
	case c.has(timestamp) && c.has(gap):
		return c, usage.Errorf("columns: give time or gap, not both")
	case c.ofPackets() && slices.ContainsFunc(cellRoles, c.has):
		return c, usage.Errorf("columns: give those of cells (slot, input, output) or those of packets (time, src, dst, bytes), not both")
	}
	return c, nil
}

// String gives one spelling to all texts that name the same columns.
func (c Columns) String() string {
	var settings []string
	for r := range roles {
		if c.has(r) {
			settings = append(settings, roleNames[r]+"="+c.column(r))
		}
	}
	return strings.Join(settings, ",")
}

func (c Columns) has(r role) bool { return c.name[r] != "" || c.position[r] > 0 }

func (c Columns) column(r role) string {
	if c.position[r] > 0 {
		return strconv.Itoa(c.position[r])
	}
	return c.name[r]
}

func (c Columns) ofPackets() bool { return c.has(gap) || slices.ContainsFunc(packetRoles, c.has) }

// A layout gives a file's columns of each role, from 0 and in order of preference.
type layout struct {
	columns [roles][]int
	cells   bool
	missing []role
}

// find lays out a file with a header of these names. What the user did not name
// is found by its spelling.
func (c Columns) find(names []string) (l layout) {
	var taken []int
	for r := range roles {
		if at := slices.Index(names, c.name[r]); c.name[r] != "" && at >= 0 {
			l.columns[r] = []int{at}
		} else if c.position[r] > 0 {
			l.columns[r] = []int{c.position[r] - 1}
		}
		taken = append(taken, l.columns[r]...)
	}
	for r, spelt := range findSpellings(names) {
		if !c.has(role(r)) {
			l.columns[r] = slices.DeleteFunc(spelt, func(at int) bool { return slices.Contains(taken, at) })
		}
	}
	// Gaps stand in for times, and then fill that role.
	if c.has(gap) || !c.has(timestamp) && len(l.columns[timestamp]) == 0 {
		l.columns[timestamp] = l.columns[gap]
	} else {
		l.columns[gap] = nil
	}

	found := func(r role) bool { return len(l.columns[r]) > 0 }
	ofCells, ofPackets := slices.DeleteFunc(slices.Clone(cellRoles), found), slices.DeleteFunc(slices.Clone(packetRoles), found)
	l.cells = slices.ContainsFunc(cellRoles, c.has) || !c.ofPackets() && (len(ofCells) == 0 || len(ofCells) == 1 && len(ofPackets) > 1)
	if l.missing = ofPackets; l.cells {
		l.missing = ofCells
	}
	if at := slices.Index(l.missing, timestamp); at >= 0 && c.has(gap) {
		l.missing[at] = gap
	}
	for r := protocol; r < roles; r++ {
		if c.has(r) && !found(r) {
			l.missing = append(l.missing, r)
		}
	}
	return l
}

// needed lists the roles without which no row can be read.
func (l *layout) needed() []role {
	if l.cells {
		return cellRoles
	}
	return packetRoles
}

// repeated returns a name that heads two columns, of which one was found by it.
func (c Columns) repeated(l layout, names []string) string {
	for r, columns := range l.columns {
		for _, at := range columns {
			if !slices.Contains(c.position[:], at+1) && (!l.cells || role(r) <= output) && slices.Contains(names[at+1:], names[at]) {
				return names[at]
			}
		}
	}
	return ""
}
