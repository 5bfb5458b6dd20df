package sizetable

import (
	"bytes"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

const (
	// MaxRows is the length of the longest table.
	MaxRows   = 1_000_000
	maxSize   = 1e15
	maxTitles = 100
	// rounding is how far the last share may miss the whole, as a share of it.
	rounding = 1e-6
)

const form = "a table of flow sizes has rows of a size and the share of flows up to it"

// A File is a table as a file gives it, with sizes in the file's unit.
type File struct {
	Table
	StatedMean float64 // from a line of its own before the rows, or 0
	// NotBytes says what suggests that the sizes are not bytes, if anything does.
	NotBytes string
}

// Read reads rows of a size and a share or percentage, which may have a column
// between them. Titles, a header and the mean size may come first. Errors call it name.
func Read(name string, r io.Reader) (File, error) {
	in := reader{Table: textfile.NewTable(name, r)}
	if _, err := in.Header(isHeader); err != nil && !errors.Is(err, textfile.ErrNoHeader) {
		return File{}, err
	} else if err == nil {
		in.noteUnit()
	}
	for {
		err := in.Next()
		if errors.Is(err, io.EOF) {
			return in.finish(name)
		}
		if err == nil {
			err = in.row()
		}
		if err != nil {
			return File{}, err
		}
	}
}

var (
	sizeWord  = regexp.MustCompile(`size|byte|len|packet|pkt`)
	shareWord = regexp.MustCompile(`cdf|cum|share|prob|percent|fraction|%`)
	otherUnit = regexp.MustCompile(`(^|[^a-z])(packets?|pkts?|[kmg]i?b(ytes)?|bits|cells)([^a-z]|$)`)
)

func isHeader(names []string) bool {
	return (len(names) == 2 || len(names) == 3) && sizeWord.MatchString(names[0]) && shareWord.MatchString(names[len(names)-1])
}

type reader struct {
	*textfile.Table
	file     File
	titles   int
	width    int   // of the first row
	lastLine int64 // of the latest row
}

func (in *reader) noteUnit() {
	if unit := otherUnit.FindStringSubmatch(strings.ToLower(string(in.Field(0)))); unit != nil {
		in.file.NotBytes = "its header says " + unit[2]
	}
}

func (in *reader) row() error {
	last := in.Len() - 1
	in.Shorten(last, len(bytes.TrimRight(in.Field(last), "% ")))
	if in.width == 0 {
		if skip, err := in.preamble(); skip || err != nil {
			return err
		}
	}
	switch {
	case in.Len() != in.width:
		return in.Errorf(-1, "the row has %d values, and the first has %d", in.Len(), in.width)
	case len(in.file.Points) == MaxRows:
		return in.Errorf(-1, "the table has more than the limit of %d rows", MaxRows)
	}
	size, err := in.Float(0)
	if err != nil {
		return err
	}
	share, err := in.Float(last)
	if err != nil {
		return err
	}
	var before Point
	if n := len(in.file.Points); n > 0 {
		before = in.file.Points[n-1]
	}
	switch {
	case size < 0 || size > maxSize:
		return in.Errorf(0, "a size must be from 0 to %g, not %g", maxSize, size)
	case size < before.Size:
		return in.Errorf(0, "the size %g is below the %g before it; sort the rows by size", size, before.Size)
	case share < before.Share:
		return in.Errorf(last, "the share falls from %g to %g; it must count all flows up to the size", before.Share, share)
	}
	in.file.Points, in.lastLine = append(in.file.Points, Point{size, share}), in.Line()
	return nil
}

// preamble takes in a line before the first row, or else learns the width of the rows.
func (in *reader) preamble() (skip bool, err error) {
	switch fields := in.Strings(); {
	case !textfile.IsValue(fields[0]) && (len(fields) > 3 || len(fields) == 1 || !slices.ContainsFunc(fields[1:], textfile.IsValue)):
		if in.titles++; in.titles > maxTitles {
			return true, in.Errorf(-1, "no row up to here starts with a number; %s", form)
		}
		return true, nil
	case len(fields) == 1 && in.file.StatedMean == 0:
		if in.file.StatedMean, err = in.Float(0); err == nil && in.file.StatedMean <= 0 {
			err = in.Errorf(0, "a number on its own is the mean size, which must be above 0")
		}
		return true, err
	case len(fields) == 1 || len(fields) > 3:
		return true, in.Errorf(-1, "the row has %d values; %s", len(fields), form)
	case len(fields) == 3 && in.file.NotBytes == "":
		in.file.NotBytes = "tables with a middle column usually count packets"
	}
	in.width = in.Len()
	return false, nil
}

func (in *reader) finish(name string) (File, error) {
	points := in.file.Points
	if len(points) == 0 {
		return File{}, usage.Errorf("%s has no rows; %s", name, form)
	}
	whole := points[len(points)-1].Share
	if math.Abs(whole-1) > rounding && math.Abs(whole/100-1) > rounding {
		return File{}, usage.Errorf("%s line %d: the shares end at %g, and must rise to 1, or to 100 percent", name, in.lastLine, whole)
	}
	for k := range points {
		points[k].Share /= whole
	}
	if in.file.Largest() == 0 {
		return File{}, usage.Errorf("%s line %d: every flow has size 0", name, in.lastLine)
	}
	return in.file, nil
}
