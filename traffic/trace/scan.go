package trace

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"math"

	"github.com/switchsim/switchsim/internal/usage"
	"github.com/switchsim/switchsim/traffic/trace/internal/container"
	"github.com/switchsim/switchsim/traffic/trace/internal/decode"
	"github.com/switchsim/switchsim/traffic/trace/internal/packets"
	"github.com/switchsim/switchsim/traffic/trace/internal/portmap"
)

// A Trace is files that have been scanned under a port map. It is safe for
// concurrent use until its files are closed.
type Trace struct {
	files    []file
	options  Options
	reading  packets.Options
	maxGap   uint64 // nanoseconds, or 0
	portMap  portmap.Map
	together bool // every file starts at time 0

	info         Info
	span         uint64 // from the first replayed packet to the last: nanoseconds, or slots for cells
	lastSlot     int64  // of a trace of cells
	lastCells    int64  // of the last replayed packet
	longestGap   uint64
	busiest      int64 // cells at the busiest input or output
	byPort       bool  // some packets came with ports in place of addresses
	crowd        int64 // the most packets that have one time, or cells one slot
	hidden       int64 // packets whose inner hosts were wanted, and do not show
	fileWarnings []string
}

// Info returns what the scan found. Its slices and maps are shared.
func (t *Trace) Info() Info { return t.info }

// Scan reads the files through once, or twice for the map balance. It starts
// again if a text trace's hosts turn out to be numbers that are not all ports.
func (f *Files) Scan(ctx context.Context, o Options) (*Trace, error) {
	mapGiven := o.Map != ""
	o, mapping, reading, err := o.parse()
	if err != nil {
		return nil, err
	}
	t := &Trace{files: f.files, options: o, reading: reading, maxGap: uint64(math.Round(o.MaxGapSeconds * 1e9)), portMap: portmap.Hash(o.Ports)}
	var mapDigest string
	switch mapping.Name {
	case "flow":
		t.portMap = portmap.Flow(o.Ports)
	case "per-file":
		if len(f.files) > o.Ports {
			return nil, usage.Errorf("the map per-file needs an input for each of the %d files, but the switch has %d ports", len(f.files), o.Ports)
		}
		t.portMap, t.together = portmap.PerFile(o.Ports), mapping.Text("align") == "start"
	case "subnets":
		if t.portMap, mapDigest, err = readSubnets(ctx, f.path(mapping.Text("file")), o.Ports); err != nil {
			return nil, err
		}
	}
	err = t.survey(ctx, mapping.Name == "balance")
	if mapGiven && errors.Is(err, packets.ErrNoPort) {
		t.reading.NumberedHosts = true
		err = t.survey(ctx, mapping.Name == "balance")
	}
	if err != nil {
		return nil, err
	}
	t.info.Map, t.info.MapSHA256 = mapping.String(), mapDigest
	t.info.Warnings = t.warnings()
	return t, nil
}

// survey counts the packets and, if anything needs them, the hosts.
func (t *Trace) survey(ctx context.Context, balance bool) (err error) {
	meter := &meter{report: t.options.Progress}
	for _, file := range t.files {
		meter.total += file.size
	}
	reading, talkers := t.reading, t.options.Talkers
	var hosts *portmap.Hosts
	if balance || talkers > 0 {
		hosts = portmap.NewHosts()
	}
	if talkers > 0 {
		reading.HostNames = map[decode.Address]string{}
	}
	if balance {
		meter.total *= 2
	}
	if err = t.count(ctx, reading, meter, hosts); err != nil {
		return err
	}
	if balance {
		if t.portMap, err = portmap.Balance(ctx, t.options.Ports, hosts); err != nil {
			return err
		}
		if err = t.count(ctx, t.reading, meter, nil); err != nil {
			return err
		}
	}
	if talkers <= 0 {
		return nil
	}
	t.info.Hosts = hosts.Len()
	return hosts.Heaviest(ctx, talkers, func(host *portmap.Host) {
		name := cmp.Or(reading.HostNames[host.Address()], host.Address().String())
		t.info.Talkers = append(t.info.Talkers, Talker{name, host.Sent, host.Received})
	})
}

func readSubnets(ctx context.Context, path string, ports int) (m portmap.Map, digest string, err error) {
	const mostBytes = 64 << 20
	f, err := openFile(ctx, path)
	if err != nil {
		return nil, "", err
	}
	defer f.Close()
	content, err := await(ctx, func() ([]byte, error) { return io.ReadAll(io.LimitReader(f, mostBytes+1)) })
	if err != nil {
		return nil, "", err
	}
	if len(content) > mostBytes {
		return nil, "", usage.Errorf("%s is larger than the limit of %d MiB for a file of subnets", path, mostBytes>>20)
	}
	sum := sha256.Sum256(content)
	m, err = portmap.Subnets(path, container.Until(ctx, bytes.NewReader(content)), ports)
	return m, hex.EncodeToString(sum[:]), err
}

// A meter counts the bytes that are written to it.
type meter struct {
	done, total int64
	report      func(done, total int64)
}

func (m *meter) Write(p []byte) (int, error) {
	if m.done += int64(len(p)); m.report != nil {
		m.report(m.done, m.total)
	}
	return len(p), nil
}

// count makes one pass, which fills t.info, and hosts unless that is nil.
func (t *Trace) count(ctx context.Context, reading packets.Options, meter *meter, hosts *portmap.Hosts) error {
	digests, taps := make([]hash.Hash, len(t.files)), make([]io.Writer, len(t.files))
	for i := range digests {
		digests[i] = sha256.New()
		taps[i] = io.MultiWriter(digests[i], meter)
	}
	p, err := t.newPass(ctx, reading, taps)
	if err != nil {
		return err
	}
	ports := t.options.Ports
	t.info = Info{Ports: ports, CellBytes: t.options.CellBytes, OfCells: p.readers[0].Cells, SkippedBy: map[string]int64{}}
	info, matrix := &t.info, make([]int64, ports*ports)
	t.longestGap, t.byPort, t.crowd, t.hidden = 0, false, 0, 0
	var tunnels [decode.Tunnels]int64
	var together int64
	for {
		packet, err := p.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		info.Packets++
		info.WireBytes += packet.WireBytes
		if packet.IP {
			info.IPPackets++
		}
		if packet.Skip != "" {
			info.SkippedBy[packet.Skip]++
			continue
		}
		info.Replayed++
		if !t.options.Flows {
			info.CaptureHeaderBytes += packet.WireBytes - int64(packet.Bytes)
		}
		tunnels[packet.Tunnel]++
		if packet.Hidden {
			t.hidden++
		}
		if together++; p.gap > 0 {
			together = 1
		}
		t.crowd = max(t.crowd, together)
		info.ReplayedBytes += packet.WireBytes
		matrix[int(p.queue.Input)*ports+int(p.queue.Output)] += p.cells
		t.longestGap = max(t.longestGap, p.gap)
		t.byPort = t.byPort || packet.Source.Kind == decode.Port
		if hosts != nil {
			if err := hosts.Add(packet); err != nil {
				return err
			}
		}
	}
	t.span, t.lastCells, t.lastSlot = p.elapsed, p.cells, int64(p.last)-1
	info.Clock.Shortened = p.shortened
	t.addMatrix(matrix)
	t.addFiles(p.readers, digests)
	t.addTunnels(tunnels)
	t.fileWarnings = t.warningsOfFiles(p.readers)
	return nil
}

func (t *Trace) addMatrix(matrix []int64) {
	info := &t.info
	info.InputCells, info.OutputCells = make([]int64, info.Ports), make([]int64, info.Ports)
	t.busiest = 0
	for at, cells := range matrix {
		if input, output := at/info.Ports, at%info.Ports; cells > 0 {
			info.Matrix = append(info.Matrix, Queue{input, output, cells})
			info.Cells += cells
			info.InputCells[input] += cells
			info.OutputCells[output] += cells
			t.busiest = max(t.busiest, info.InputCells[input], info.OutputCells[output])
		}
	}
	info.Skipped = info.Packets - info.Replayed
	info.PaddingBytes = info.Cells*int64(info.CellBytes) - (info.ReplayedBytes - info.CaptureHeaderBytes)
}

func (t *Trace) addFiles(readers []*packets.Reader, digests []hash.Hash) {
	info := &t.info
	info.LinkTypes = map[string]int64{}
	var all packets.Clock
	for i, r := range readers {
		info.Files = append(info.Files, File{t.files[i].name, hex.EncodeToString(digests[i].Sum(nil)), r.CutShort})
		info.Synthetic = info.Synthetic || t.files[i].name == Synthetic
		for link, n := range r.Links {
			info.LinkTypes[link] += n
		}
		info.Clock.Backward += r.Backward
		info.Clock.Missing += r.Missing
		info.Clock.OutOfRange += r.OutOfRange
		if r.Stamped && (!all.Stamped || packets.Before(r.Earliest, all.Earliest)) {
			all.Earliest = r.Earliest
		}
		if r.Stamped && (!all.Stamped || packets.Before(all.Latest, r.Latest)) {
			all.Latest, all.Stamped = r.Latest, true
		}
	}
	if info.OfCells {
		info.Slots = t.lastSlot + 1
		return
	}
	// Whole nanoseconds first, so that a short span is rounded only once.
	nanos := float64(float64(all.Latest.Seconds-all.Earliest.Seconds)*1e9) + float64(all.Latest.Nanos-all.Earliest.Nanos)
	info.SpanSeconds, info.ReplaySeconds = nanos/1e9, float64(t.span)/1e9
}

func (t *Trace) addTunnels(counts [decode.Tunnels]int64) {
	for tunnel := decode.NoTunnel + 1; tunnel < decode.Tunnels; tunnel++ {
		if counts[tunnel] == 0 {
			continue
		}
		if t.info.Tunnels == nil {
			t.info.Tunnels = map[string]int64{}
		}
		t.info.Tunnels[tunnel.String()] = counts[tunnel]
	}
}
