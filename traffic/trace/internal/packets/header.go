package packets

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
)

const forms = "a trace is a pcap, pcapng or ERF capture, or text with the header slot,input,output or time,src,dst,bytes"

// openText reads up to the first row, and finds what its columns mean.
func (r *Reader) openText(in *bufio.Reader, o Options) error {
	head, _ := in.Peek(512)
	if len(head) == 0 {
		return usage.Errorf("%s is empty; %s", r.name, forms)
	}
	binaryData := bytes.Contains(head, []byte{0, 0, 0, 0})
	t := &text{Table: textfile.NewTable(r.name, in), Options: o, file: r.name, layout: o.Columns.find(nil)}
	var err error
	if len(t.missing) == 0 {
		err = t.findFirstRow()
	} else {
		err = t.findHeader()
	}
	if usage.Is(err) && binaryData && t.Line() == 0 {
		return usage.Errorf("%s is no trace; %s", r.name, forms)
	}
	if err != nil {
		return err
	}
	if name := o.Columns.repeated(t.layout, t.names); name != "" {
		return t.Errorf(-1, "two columns are called %q; choose one by its position with --columns", name)
	}
	switch sized := len(t.columns[flowCells]) > 0; {
	case t.cells && t.Flows && !sized:
		return t.Errorf(-1, "flows need a column of cells beside slot, input and output; name it with --columns cells=...")
	case t.cells && !t.Flows && sized:
		t.warnings = append(t.warnings, "each row is read as one cell; if the column cells makes them flows, add --flows")
	}
	if !t.cells {
		t.startTimes()
	}
	r.text, r.Cells = t, t.cells
	return nil
}

// findHeader looks for the row that names every column. Failing that, it reports
// on the row that came nearest.
func (t *text) findHeader() error {
	var nearest struct {
		names   []string
		missing []role
		line    int64
	}
	names, err := t.Header(func(names []string) bool {
		l := t.Columns.find(names)
		if len(names) > 1 && (nearest.names == nil || len(l.missing) < len(nearest.missing) ||
			len(l.missing) == len(nearest.missing) && len(names) > len(nearest.names)) {
			nearest.names, nearest.missing, nearest.line = names, l.missing, t.Line()
		}
		return len(l.missing) == 0 && slices.Max(t.Columns.position[:]) <= len(names)
	})
	switch unnamed := len(nearest.missing) == len(t.missing); {
	case err == nil:
		t.names, t.width, t.layout = names, len(names), t.Columns.find(names)
		return nil
	case !errors.Is(err, textfile.ErrNoHeader) && !usage.Is(err):
		return err
	case nearest.names != nil && len(nearest.missing) == 0:
		return usage.Errorf("%s line %d: --columns names column %d, but the header has only %s",
			t.file, nearest.line, slices.Max(t.Columns.position[:]), listed(nearest.names))
	case nearest.names != nil && !unnamed:
		return usage.Errorf("%s line %d: the header has no column %s", t.file, nearest.line, t.advise(nearest.missing, nearest.names))
	case usage.Is(err):
		return usage.Errorf("%w; %s", err, forms)
	case nearest.names != nil:
		return usage.Errorf("%s is no trace; %s. Line %d has no column %s", t.file, forms, nearest.line, t.advise(nearest.missing, nearest.names))
	}
	return usage.Errorf("%s is no trace; %s", t.file, forms)
}

// advise lists the columns that are missing and those that were found.
func (t *text) advise(missing []role, names []string) string {
	var wanted, settings []string
	for _, r := range missing {
		if name := t.Columns.name[r]; name != "" {
			wanted = append(wanted, fmt.Sprintf("%q (for %s)", name, roleNames[r]))
		} else {
			wanted = append(wanted, strconv.Quote(roleNames[r]))
		}
		settings = append(settings, roleNames[r]+"=...")
	}
	return fmt.Sprintf("%s, only %s; say which is which with --columns %s, by name or by position from 1",
		strings.Join(wanted, " or "), listed(names), strings.Join(settings, ","))
}

func listed(names []string) string {
	const most = 30
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

// findFirstRow serves a file whose columns are all given by position, and which
// need not have a header. It passes over titles, a header and a count of the rows.
func (t *text) findFirstRow() error {
	const mostTitles = 100
	first, last := t.columns[t.needed()[0]][0], t.columns[t.needed()[len(t.needed())-1]][0]
	t.dateColumn = first
	headers := 0
	for range mostTitles {
		err := t.nextFields()
		if errors.Is(err, io.EOF) && headers > 1 {
			break
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		names := t.Names()
		_, underHeader := timeUnits[lettersAndDigits(string(t.Field(first)))]
		switch {
		case len(names) == 1 && textfile.IsNumber(t.Field(0)):
			t.count, _ = strconv.ParseInt(names[0], 10, 64)
		case !t.cells && headers == 0 && countsFromZero(names):
			t.warnings = append(t.warnings, fmt.Sprintf("line %d counts from 0, and is taken for a header that numbers the columns", t.Line()))
			t.names, headers = names, 1
		case len(names) > 2 && (textfile.IsNumber(t.Field(first)) || textfile.IsNumber(t.Field(last))),
			underHeader && headers > 0: // a row of units, which is refused
			if t.held = true; t.names != nil {
				t.width, t.layout = max(len(t.names), len(names)), t.Columns.find(t.names)
			}
			return nil
		case len(names) >= slices.Max(t.Columns.position[:]):
			t.names, headers = names, headers+1
		case len(names) > 2:
			headers++
		}
	}
	return t.Errorf(-1, "no row up to here has a number in column %d or %d; --columns counts from 1", first+1, last+1)
}

// countsFromZero recognises the header that pandas writes for columns without names.
func countsFromZero(names []string) bool {
	if names[0] == "" { // above the index
		names = names[1:]
	}
	for i, name := range names {
		if name != strconv.Itoa(i) {
			return false
		}
	}
	return len(names) >= len(packetRoles)
}
