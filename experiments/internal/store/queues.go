package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/switchsim/switchsim/results"
	"github.com/switchsim/switchsim/switchsim"
)

// A record of 1024 ports may have a million queues, in 150 MB of JSON. Package
// json would hold all that text, more than once, so here they pass one at a time.

const queuesKey = "queues"

// encode writes a line of JSON, which without a Build is that of the record.
func encode(w io.Writer, s stored) error {
	queues := s.Queues
	s.Queues = queues[:min(len(queues), 1)]
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(s); err != nil {
		return err
	}
	// No string has such bare quotes, and a queue has no list in it.
	if at := bytes.Index(text.Bytes(), []byte(`"`+queuesKey+`":[{`)); at >= 0 {
		if _, err := w.Write(text.Next(at + bytes.IndexByte(text.Bytes()[at:], ']'))); err != nil {
			return err
		}
		for some := range slices.Chunk(queues[1:], 1024) {
			list, err := json.Marshal(some)
			if err != nil {
				return err
			}
			list[0] = ','
			if _, err := w.Write(list[:len(list)-1]); err != nil {
				return err
			}
		}
	}
	_, err := text.WriteTo(w)
	return err
}

// decodeNext reads what [encode] writes. Its error is [io.EOF] if nothing is left.
func decodeNext(decoder *json.Decoder) (*stored, error) {
	text, queues, err := nextApart(decoder)
	if err != nil {
		return nil, err
	}
	s := new(stored)
	err = decode(text, s)
	if queues != nil {
		s.Queues = queues
	}
	return s, err
}

// nextApart reads the next JSON value, and returns its text less the queues, and those.
func nextApart(decoder *json.Decoder) (text []byte, queues []switchsim.Queue, err error) {
	if token, err := decoder.Token(); err != nil {
		return nil, nil, err
	} else if token != json.Delim('{') {
		return nil, nil, errNoObject
	}
	rest := map[string]json.RawMessage{}
	for err == nil && decoder.More() {
		var key json.Token
		if key, err = decoder.Token(); err != nil {
			break
		}
		// Another format may give the key another type.
		if key == queuesKey && string(rest["format"]) == fmt.Sprint(results.Format) {
			queues, err = nextQueues(decoder)
			continue
		}
		var value json.RawMessage
		err = decoder.Decode(&value)
		rest[fmt.Sprint(key)] = value
	}
	if err == nil {
		_, err = decoder.Token() // the closing brace
	}
	if err == io.EOF { //nolint:errorlint // the decoder does not wrap it
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, nil, err
	}
	text, err = json.Marshal(rest)
	return text, queues, err
}

func nextQueues(decoder *json.Decoder) ([]switchsim.Queue, error) {
	if token, err := decoder.Token(); err != nil || token == nil {
		return nil, err
	} else if token != json.Delim('[') {
		return nil, fmt.Errorf("not as switchsim writes it: %q is no list", queuesKey)
	}
	var queues []switchsim.Queue
	for decoder.More() {
		if len(queues) == cap(queues) { // append alone would copy a long list twenty times
			queues = append(make([]switchsim.Queue, 0, max(4*len(queues), 16)), queues...)
		}
		queues = append(queues, switchsim.Queue{})
		if err := decoder.Decode(&queues[len(queues)-1]); err != nil {
			return nil, err
		}
	}
	_, err := decoder.Token() // the closing bracket
	return queues, err
}

func sameQueue(a, b switchsim.Queue) bool {
	if a.MeanDelay != nil && b.MeanDelay != nil && *a.MeanDelay == *b.MeanDelay {
		a.MeanDelay = b.MeanDelay
	}
	return a == b
}
