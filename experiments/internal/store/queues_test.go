package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/switchsim"
)

func withQueues(n int) (s stored) {
	s.Format, s.Scheduler, s.Build = 1, `"queues":[{]`, "b"
	s.Options, s.Warnings = map[string]string{"queues": "[{"}, []string{"after"}
	for k := range n {
		s.Queues = append(s.Queues, switchsim.Queue{Input: k, Arrived: 7})
		if k%2 == 0 {
			s.Queues[k].MeanDelay = new(float64(k) / 3)
		}
	}
	return s
}

func TestQueuesPassAsPackageJSONWouldHaveThem(t *testing.T) {
	for _, n := range []int{0, 1, 2, 1025, 1026} {
		s := withQueues(n)
		var got, want bytes.Buffer
		if err := errors.Join(encode(&got, s), json.NewEncoder(&want).Encode(s)); err != nil || got.String() != want.String() {
			t.Errorf("%d queues are written differently; %v", n, err)
		}
		if back, err := decodeNext(json.NewDecoder(&want)); err != nil || !reflect.DeepEqual(*back, s) {
			t.Errorf("%d queues are read differently; %v", n, err)
		}
	}
}

func TestARecordCutAnywhereIsNoRecord(t *testing.T) {
	text, err := json.Marshal(withQueues(3))
	if err != nil {
		t.Fatal(err)
	}
	for end := 1; end < len(text); end++ {
		if _, err := decodeNext(json.NewDecoder(bytes.NewReader(text[:end]))); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%s gives %v", text[:end], err)
		}
	}
}

func TestANewerFormatMayHaveOtherQueues(t *testing.T) {
	if _, err := decodeNext(json.NewDecoder(strings.NewReader(`{"format":2,"queues":"packed"}`))); !errors.Is(err, errNewer) {
		t.Errorf("got %v", err)
	}
}

func TestResultsDifferInAnyQueue(t *testing.T) {
	a, b := withQueues(5), withQueues(5)
	if !sameResult(a.Result, b.Result) {
		t.Error("equal results differ")
	}
	if *b.Queues[4].MeanDelay++; sameResult(a.Result, b.Result) {
		t.Error("a queue's delay does not count")
	}
}
