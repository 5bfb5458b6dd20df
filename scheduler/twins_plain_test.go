package scheduler_test

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/switchsim/switchsim/internal/rng"
	"github.com/switchsim/switchsim/queues"
)

// A twin is the plain version of the baselines: matrices, loops over every
// port, and nothing shared with the real ones but the order of random draws.
type twin struct {
	n, iterations int
	weighBy       string
	random        rng.Stream

	slot  int64
	cells [][][]int64 // by input and output: the arrival slots
	news  []queues.Pair
	calls int

	outputOf, inputOf []int // the matching; -1 is unmatched

	grantPointer, acceptPointer []int
	remembered                  []int
	lines                       [][]int
	calendar                    [][]int // matchings to come, the earliest first
}

func newTwin(n, iterations int, weighBy string, seed uint64) *twin {
	t := &twin{
		n: n, iterations: iterations, weighBy: weighBy, random: rng.New(seed, rng.Scheduler),
		grantPointer: make([]int, n), acceptPointer: make([]int, n), lines: make([][]int, n),
	}
	for i := range n {
		t.cells = append(t.cells, make([][]int64, n))
		t.remembered = append(t.remembered, i)
	}
	return t
}

func (t *twin) unmatched() []int { return slices.Repeat([]int{-1}, t.n) }

// schedule returns each input's output under a rule. Rules take the cells of
// their matching out of t.cells by calling serve.
func (t *twin) schedule(q *queues.Queues, rule func(*twin)) []int {
	t.slot, t.news = q.Slot(), q.Arrived()
	for _, p := range t.news {
		t.cells[p.Input][p.Output] = append(t.cells[p.Input][p.Output], t.slot)
	}
	t.outputOf, t.inputOf = t.unmatched(), t.unmatched()
	rule(t)
	t.calls++
	return t.outputOf
}

func (t *twin) serve() {
	for i, j := range t.outputOf {
		if j >= 0 && len(t.cells[i][j]) > 0 {
			t.cells[i][j] = t.cells[i][j][1:]
		} else {
			t.outputOf[i] = -1
		}
	}
}

func (t *twin) weight(i, j int) int {
	length := len(t.cells[i][j])
	switch {
	case length == 0:
		return 0
	case t.weighBy == "age":
		return int(t.slot-t.cells[i][j][0]) + 1
	case t.weighBy == "port":
		for k := range t.n {
			length += len(t.cells[i][k]) + len(t.cells[k][j])
		}
	case t.weighBy == "sqrt":
		return int(math.Round(1024 * math.Sqrt(float64(length))))
	}
	return length
}

func (t *twin) requests(i, j int) bool {
	return t.outputOf[i] < 0 && t.inputOf[j] < 0 && len(t.cells[i][j]) > 0
}

func (t *twin) join(i, j int) { t.outputOf[i], t.inputOf[j] = j, i }

type twinBid struct{ weight, lot, port int }

func (t *twin) bid(port, weight int) twinBid {
	return twinBid{weight, int(t.random.Uint64() >> 42), port}
}

func bestBid(bids []twinBid) int {
	return slices.MaxFunc(bids, func(a, b twinBid) int {
		return cmp.Or(a.weight-b.weight, a.lot-b.lot, a.port-b.port)
	}).port
}

func (t *twin) inputsAccept(bids [][]twinBid) {
	for i := range bids {
		if len(bids[i]) > 0 {
			t.join(i, bestBid(bids[i]))
		}
	}
}

func (t *twin) outputsAccept(bids [][]twinBid) {
	for j := range bids {
		if len(bids[j]) > 0 {
			t.join(bestBid(bids[j]), j)
		}
	}
}

func (t *twin) islipIterations(count int) {
	for iteration := range count {
		grant := t.unmatched()
		for j := range t.n {
			for k := 0; k < t.n && grant[j] < 0; k++ {
				if i := (t.grantPointer[j] + k) % t.n; t.requests(i, j) {
					grant[j] = i
				}
			}
		}
		for i := range t.n {
			for k := 0; k < t.n && t.outputOf[i] < 0; k++ {
				if j := (t.acceptPointer[i] + k) % t.n; grant[j] == i {
					t.join(i, j)
					if iteration == 0 {
						t.grantPointer[j], t.acceptPointer[i] = (i+1)%t.n, (j+1)%t.n
					}
				}
			}
		}
	}
}

func (t *twin) islip() {
	t.islipIterations(t.iterations)
	t.serve()
}

// handshake runs request, grant and accept, with a rule for the grant.
func (t *twin) handshake(grant func(j int, requesters []int) (input, weight int)) {
	for range t.iterations {
		grants := make([][]twinBid, t.n)
		for j := range t.n {
			var requesters []int
			for i := range t.n {
				if t.requests(i, j) {
					requesters = append(requesters, i)
				}
			}
			if len(requesters) > 0 {
				i, weight := grant(j, requesters)
				grants[i] = append(grants[i], t.bid(j, weight))
			}
		}
		t.inputsAccept(grants)
	}
	t.serve()
}

func (t *twin) pim() {
	t.handshake(func(_ int, requesters []int) (int, int) { return requesters[t.random.Below(len(requesters))], 1 })
}

func (t *twin) ilqf() {
	t.handshake(func(j int, requesters []int) (int, int) {
		var bids []twinBid
		for _, i := range requesters {
			bids = append(bids, t.bid(i, t.weight(i, j)))
		}
		return bestBid(bids), t.weight(bestBid(bids), j)
	})
}

func (t *twin) wavefront() {
	for wave := range t.n {
		for i := range t.n {
			if j := (t.calls + wave + t.n - i) % t.n; t.requests(i, j) {
				t.join(i, j)
			}
		}
	}
	t.serve()
}

func (t *twin) greedy() {
	salt := uint32(t.random.Uint64())
	type edge struct{ i, j, weight, lot int }
	var edges []edge
	for i := range t.n {
		for j := range t.n {
			if t.requests(i, j) {
				lot := (uint32(i*1024+j) + salt) * 0x9e3779b1
				lot = (lot ^ lot>>15) * 0x9e3779b1
				lot = (lot ^ lot>>15) * 0x9e3779b1
				edges = append(edges, edge{i, j, t.weight(i, j), int(lot)})
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Or(b.weight-a.weight, b.lot-a.lot) })
	for _, e := range edges {
		if t.requests(e.i, e.j) {
			t.join(e.i, e.j)
		}
	}
	t.serve()
}

func (t *twin) fifo() {
	for _, p := range t.news {
		t.lines[p.Input] = append(t.lines[p.Input], int(p.Output))
	}
	heads := make([][]twinBid, t.n)
	for i, line := range t.lines {
		if len(line) > 0 {
			heads[line[0]] = append(heads[line[0]], t.bid(i, 1))
		}
	}
	t.outputsAccept(heads)
	for i, j := range t.outputOf {
		if j >= 0 {
			t.lines[i] = t.lines[i][1:]
		}
	}
	t.serve()
}

func (t *twin) inputWeight(i int) (sum int) {
	for j := range t.n {
		sum += t.weight(i, j)
	}
	return sum
}

func (t *twin) sample(i int) int {
	point, _ := bits.Mul64(t.random.Uint64(), uint64(t.inputWeight(i)))
	for j, sum := 0, 0; ; j++ {
		if sum += t.weight(i, j); sum > int(point) {
			return j
		}
	}
}

func (t *twin) qpsIteration() {
	proposals := make([][]twinBid, t.n)
	for i := range t.n {
		if t.outputOf[i] < 0 && t.inputWeight(i) > 0 {
			if j := t.sample(i); t.inputOf[j] < 0 {
				proposals[j] = append(proposals[j], t.bid(i, t.weight(i, j)))
			}
		}
	}
	t.outputsAccept(proposals)
}

func (t *twin) qps() {
	for range t.iterations {
		t.qpsIteration()
	}
	t.serve()
}

func (t *twin) qpsISLIP() {
	t.qpsIteration()
	t.islipIterations(t.iterations - 1)
	t.serve()
}

func (t *twin) qpsSerena() {
	t.qpsIteration()
	t.completeAndMerge()
}

func (t *twin) serena() {
	atInput, atOutput := make([][]twinBid, t.n), make([][]twinBid, t.n)
	for _, p := range t.news {
		i, j := int(p.Input), int(p.Output)
		atInput[i] = append(atInput[i], t.bid(j, t.weight(i, j)))
	}
	for i := range t.n {
		if len(atInput[i]) > 0 {
			j := bestBid(atInput[i])
			atOutput[j] = append(atOutput[j], t.bid(i, t.weight(i, j)))
		}
	}
	t.outputsAccept(atOutput)
	t.completeAndMerge()
}

func (t *twin) completeAndMerge() {
	var inputs, outputs []int
	for k := range t.n {
		if t.outputOf[k] < 0 {
			inputs = append(inputs, k)
		}
		if t.inputOf[k] < 0 {
			outputs = append(outputs, k)
		}
	}
	for k, i := range inputs {
		t.join(i, outputs[(k+t.calls)%len(outputs)])
	}
	// Each input walks its own cycle, and all on one cycle decide alike.
	merged := slices.Clone(t.outputOf)
	for start := range t.n {
		old, fresh := t.weight(start, t.remembered[start]), t.weight(start, t.outputOf[start])
		for i := t.inputOf[t.remembered[start]]; i != start; i = t.inputOf[t.remembered[i]] {
			old, fresh = old+t.weight(i, t.remembered[i]), fresh+t.weight(i, t.outputOf[i])
		}
		if old > fresh {
			merged[start] = t.remembered[start]
		}
	}
	t.remembered, t.outputOf = merged, slices.Clone(merged)
	t.serve()
}

// swQPS takes a cell out of t.cells when it is booked.
func (t *twin) swQPS(window, keep int) {
	for len(t.calendar) < window {
		t.calendar = append(t.calendar, t.unmatched())
	}
	var order []int
	for i := range t.n {
		if t.inputWeight(i) > 0 {
			order = append(order, i)
			last, k := len(order)-1, t.random.Below(len(order))
			order[last], order[k] = order[k], order[last]
		}
	}
	proposers := make([][]int, t.n)
	for _, i := range order {
		j := t.sample(i)
		proposers[j] = append(proposers[j], i)
	}
	for j, inputs := range proposers {
		inputs = inputs[:min(keep, len(inputs))]
		slices.SortStableFunc(inputs, func(a, b int) int { return t.weight(b, j) - t.weight(a, j) })
		for _, i := range inputs {
			for _, matching := range t.calendar {
				if matching[i] < 0 && !slices.Contains(matching, j) {
					matching[i], t.cells[i][j] = j, t.cells[i][j][1:]
					break
				}
			}
		}
	}
	t.outputOf, t.calendar = t.calendar[0], t.calendar[1:]
}
