package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/switchsim/switchsim/internal/atomicfile"
	"github.com/switchsim/switchsim/internal/textfile"
	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/queues"
	"github.com/switchsim/switchsim/results"
)

var (
	errNewer    = errors.New("a newer switchsim wrote it")
	errNoObject = errors.New(`not as switchsim writes it: want a JSON object with a number for "format"`)
)

// decode checks the format first, since a newer one may give a key another type.
func decode[T Plan | stored](text []byte, into *T) error {
	var head struct{ Format int }
	err := json.Unmarshal(text, &head)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return errNoObject
	}
	if err != nil {
		return fmt.Errorf("not as switchsim writes it: %w", err)
	}
	switch {
	case head.Format > results.Format:
		return fmt.Errorf("%w, in format %d; this one reads up to format %d, so please upgrade", errNewer, head.Format, results.Format)
	case head.Format < 1:
		return errors.New(`not as switchsim writes it: there is no "format"`)
	}
	return json.Unmarshal(text, into)
}

// readRecords reads a file of JSON records, as --format json prints them. With
// an error it returns those before the fault.
func readRecords(name string) (records []results.Record, err error) {
	err = atomicfile.Retry(func() (err error) {
		records, err = readRecordsOnce(name)
		return err
	})
	return records, err
}

func readRecordsOnce(name string) ([]results.Record, error) {
	file, err := textfile.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	// PowerShell saves what a command prints as UTF-16.
	in := transform.NewReader(file, unicode.BOMOverride(transform.Nop))
	var records []results.Record
	for decoder := json.NewDecoder(in); ; {
		r, err := nextRecord(decoder)
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		if err != nil {
			return records, usage.Errorf("%s, record %d: %w", name, len(records)+1, err)
		}
		records = append(records, r)
	}
}

func nextRecord(decoder *json.Decoder) (results.Record, error) {
	var r results.Record
	s, err := decodeNext(decoder)
	switch {
	case errors.Is(err, io.EOF):
		return r, err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return r, errors.New("the file is cut short")
	case errors.As(err, new(*json.SyntaxError)):
		return r, fmt.Errorf("not JSON (%w); give a result folder, or records as --format json prints them", err)
	case err != nil:
		return r, err
	}
	r = s.Record
	ran := r.Error != "" || r.MeasuredSlots > 0 || r.Cells.Arrived > 0 || r.Packets != nil
	if !ran || r.Scheduler == "" || queues.CheckPorts(r.Ports) != nil {
		return r, errors.New("not a record of run, replay or sweep")
	}
	return r, nil
}

func writeRecords(name string, records []results.Record) error {
	return atomicfile.Write(name, func(w io.Writer) error {
		for _, r := range records {
			if err := encode(w, stored{Record: r}); err != nil {
				return err
			}
		}
		return nil
	})
}
