package sizetable

import (
	"bytes"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/internal/wording"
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
	var err error
	if in.header, err = in.Header(isHeader); err != nil && !errors.Is(err, textfile.ErrNoHeader) {
		return File{}, err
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
	sizeWord  = regexp.MustCompile(`size|byte|len|packet|pkt|^[kmg]i?b$`)
	shareWord = regexp.MustCompile(`cdf|cum|share|prob|percent|fraction|%|^[fp]$`)
	sumWord   = regexp.MustCompile(`cdf|cum`)
	otherUnit = regexp.MustCompile(`(^|[^a-z]|size)(packets?|pkts?|[kmg]i?b(ytes)?|bits|cells)([^a-z]|$)`)
)

// namedColumns finds the sizes and the shares in a header, or gives -1 for the
// shares. One of the two must come first, or a title would pass for a header.
func namedColumns(names []string) (size, share int) {
	size = slices.IndexFunc(names, func(name string) bool { return sizeWord.MatchString(name) && !shareWord.MatchString(name) })
	share = -1
	for k, name := range names {
		// Of a probability and its running sum, take the sum.
		if shareWord.MatchString(name) && (share < 0 || !sumWord.MatchString(names[share])) {
			share = k
		}
	}
	if size < 0 || min(size, share) != 0 {
		return 0, -1
	}
	return size, share
}

func isHeader(names []string) bool {
	_, share := namedColumns(names)
	return share >= 0
}

type reader struct {
	*textfile.Table
	file     File
	header   []string
	titles   int
	percent  bool  // a share had the sign
	lastLine int64 // of the latest row

	width       int  // of the rows; 0 before the first
	size, share int  // their columns
	named       bool // by the header
}

func (in *reader) row() error {
	if in.width == 0 {
		if skip, err := in.preamble(); skip || err != nil {
			return err
		}
	}
	switch {
	case in.Len() > in.width || !in.named && in.Len() < in.width:
		return in.Errorf(-1, "the row has %s, and the first has %d", wording.Count(in.Len(), "value"), in.width)
	case len(in.file.Points) == MaxRows:
		return in.Errorf(-1, "the table has more than the limit of %d rows", MaxRows)
	}
	size, err := in.Float(in.size)
	if err != nil {
		return err
	}
	if field := in.Field(in.share); len(field) > 0 {
		in.percent = in.percent || bytes.HasSuffix(field, []byte("%"))
		in.Shorten(in.share, len(bytes.TrimRight(field, "% ")))
	}
	share, err := in.Float(in.share)
	if err != nil {
		return err
	}
	var before Point
	if n := len(in.file.Points); n > 0 {
		before = in.file.Points[n-1]
	}
	switch {
	case size < 0 || size > maxSize:
		return in.Errorf(in.size, "a size must be from 0 to %g, not %g", maxSize, size)
	case size < before.Size:
		return in.Errorf(in.size, "the size %g is below the %g before it; sort the rows by size", size, before.Size)
	case share < before.Share:
		return in.Errorf(in.share, "the share falls from %g to %g; it must count all flows up to the size", before.Share, share)
	}
	in.file.Points, in.lastLine = append(in.file.Points, Point{size, share}), in.Line()
	return nil
}

// preamble takes in a line before the first row, or else learns the layout of the rows.
func (in *reader) preamble() (skip bool, err error) {
	if in.header != nil {
		size, share := namedColumns(in.header)
		if unit := otherUnit.FindStringSubmatch(in.header[size]); unit != nil {
			in.file.NotBytes = "its header says " + unit[2]
		}
		if in.Len() == len(in.header) || in.Padded() && in.Len() < len(in.header) {
			in.width, in.size, in.share, in.named = len(in.header), size, share, true
			return false, nil
		}
	}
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
		return true, in.Errorf(-1, "the row has %s; %s", wording.Count(len(fields), "value"), form)
	case len(fields) == 3 && in.file.NotBytes == "":
		in.file.NotBytes = "tables with a middle column usually count packets"
	}
	in.width, in.share = in.Len(), in.Len()-1
	return false, nil
}

func (in *reader) finish(name string) (File, error) {
	points := in.file.Points
	if len(points) == 0 {
		return File{}, usage.Errorf("%s has no rows; %s", name, form)
	}
	whole := points[len(points)-1].Share
	if (in.percent || math.Abs(whole-1) > rounding) && math.Abs(whole/100-1) > rounding {
		return File{}, usage.Errorf("%s line %d: the shares end at %g, and must rise to 1, or to 100 percent", name, in.lastLine, whole)
	}
	for k := range points {
		points[k].Share /= whole
	}
	if in.file.Largest() == 0 {
		return File{}, usage.Errorf("%s line %d: every flow has size 0", name, in.lastLine)
	}
	if in.file.Largest() <= 1 && in.file.NotBytes == "" {
		in.file.NotBytes = "no size is above 1, so the columns may be the other way round"
	}
	return in.file, nil
}
