package trace_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/traffic/trace"
)

func TestTooMuchAtOnceIsRefusedBeforeTheReplay(t *testing.T) {
	trace.LimitWaiting(t, 100)
	const cells = "slot,input,output\n"
	full, over := strings.Repeat("5,0,1\n", 100), strings.Repeat("5,0,1\n", 101)
	if got := play(t, scanBytes(t, sixteen, cells+"4,0,1\n"+full+"6,0,1\n"), trace.Timing{}); len(got.cells) != 102 {
		t.Errorf("at the limit: %d cells", len(got.cells))
	}
	for text, want := range map[string]string{
		cells + over:                                 "one slot has 101 cells",
		cells + "4,0,1\n" + over + "6,0,1\n":         "one slot has 101 cells",
		header + strings.Repeat("5,0,1,1500\n", 101): "101 packets arrive at one time",
	} {
		tr := scanBytes(t, sixteen, text)
		_, err := tr.Slots(oneHertz)
		if wantRefusal(t, err, want); !warned(tr.Info(), want) {
			t.Errorf("warnings %q", tr.Info().Warnings)
		}
	}
	if got := play(t, scanBytes(t, sixteen, cells+over), trace.Timing{Load: 1}); len(got.cells) != 101 {
		t.Errorf("spread by a load: %d cells", len(got.cells))
	}
}

func TestALongQueueAtALinkKeepsItsOrder(t *testing.T) {
	const packets = 30000
	var text strings.Builder
	text.WriteString(header)
	for i := range packets {
		fmt.Fprintf(&text, "%d,0,%d,64\n", i/3, i%13)
	}
	got := play(t, scanBytes(t, sixteen, text.String()), oneHertz).cells
	for i := range packets {
		if want := (cell{int64(i), 0, int32(i % 13), 1}); got[i] != want {
			t.Fatalf("got %v, want %v", got[i], want)
		}
	}
}

// None of these files yields a packet for a long time.
func TestAScanStopsBetweenPackets(t *testing.T) {
	const long = 4 << 20
	for name, content := range map[string][]byte{
		"a block":  slices.Concat(le.section(), le.block(0xbad, make([]byte, long))),
		"comments": []byte(header + strings.Repeat("# nothing\n", long/10)),
		"metadata": slices.Repeat(erfRecord(27, 0, 0, make([]byte, 48)), long/64),
	} {
		for _, content := range [][]byte{content, zstded(content)} {
			ctx, cancel := context.WithCancel(t.Context())
			files, err := trace.Open(ctx, "", nil, save(t, content))
			if err != nil {
				t.Fatal(err)
			}
			var read int64
			_, err = files.Scan(ctx, trace.Options{Ports: 2, Progress: func(done, _ int64) { read = done; cancel() }})
			if files.Close(); !errors.Is(err, context.Canceled) || read > long/8 {
				t.Errorf("%s: got %v after %d bytes", name, err, read)
			}
		}
	}
}

func TestASourceStopsWhileItsLinksDrain(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	source, err := scanBytes(t, sixteen, header+"0,0,1,16000000\n").Source(ctx, oneHertz, nil)
	slots := 0
	for ; err == nil; slots++ {
		_, _, err = source.Next()
		cancel()
	}
	if cancel(); !errors.Is(err, context.Canceled) || slots > 5000 {
		t.Errorf("got %v after %d slots", err, slots)
	}
}
