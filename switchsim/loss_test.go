package switchsim

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// exactLoss solves the Markov chain of two on-off inputs that send to one
// output, each with a buffer of its own, where the longer queue is served.
// Bursts of 1 are Bernoulli arrivals. A state is the two lengths after a slot's
// departure, and which inputs had a cell in it.
func exactLoss(t *testing.T, buffer int, load, burst float64) float64 {
	t.Helper()
	start := 1 / (1 + burst*(1-load)/load)
	goesOn := [2]float64{start, 1 - (1-start)/burst}
	side := buffer + 1
	states := 4 * side * side
	balance, drops := mat.NewDense(states, states, nil), mat.NewVecDense(states, nil)
	for from := range states {
		for on := range 4 {
			chance, lost, length := 1.0, 0.0, [2]int{from / 4 % side, from / 4 / side}
			for i := range 2 {
				p := goesOn[from>>i&1]
				switch {
				case on>>i&1 == 0:
					p = 1 - p
				case length[i] == buffer:
					lost++
				default:
					length[i]++
				}
				chance *= p
			}
			// The inputs are alike, so ties may fall either way: each way counts half.
			for _, first := range []int{0, 1} {
				after, served := length, first
				if after[1-first] > after[first] {
					served = 1 - first
				}
				after[served] = max(0, after[served]-1)
				to := on + 4*(after[0]+side*after[1])
				balance.Set(to, from, balance.At(to, from)+chance/2)
			}
			drops.SetVec(from, drops.AtVec(from)+chance*lost)
		}
		balance.Set(from, from, balance.At(from, from)-1)
	}
	// One equation is redundant, and gives way to: the shares sum to 1.
	one := mat.NewVecDense(states, nil)
	one.SetVec(0, 1)
	for from := range states {
		balance.Set(0, from, 1)
	}
	var shares mat.VecDense
	if err := shares.SolveVec(balance, one); err != nil {
		t.Fatal(err)
	}
	return mat.Dot(&shares, drops) / (2 * load)
}

// A chainCase is a run of the switch that exactLoss solves.
type chainCase struct {
	buffer       int
	load, burst  float64
	slots        int64
	replications int
}

// cover returns the shares of the seeds whose intervals hold the exact loss and
// throughput, and the share that lost no cell.
func (c chainCase) cover(t *testing.T, seeds int) (loss, throughput, lossless float64) {
	t.Helper()
	exact := exactLoss(t, c.buffer, c.load, c.burst)
	model := newModel(t, 2, "hotspot:share=1", fmt.Sprintf("onoff:burst=%g", c.burst), c.load)
	for seed := range uint64(seeds) {
		config := Config{Scheduler: "mwm", Ports: 2, Buffer: c.buffer, Slots: c.slots, Replications: c.replications, Seed: seed + 1}
		r, err := Run(t.Context(), config, model, Observer{})
		if err != nil {
			t.Fatal(err)
		}
		low, high := r.LossInterval[0], r.LossInterval[1]
		if low < 0 || low > r.LossRate || high < r.LossRate || high <= 0 || high > 1 {
			t.Fatalf("%+v: a loss of %g in [%g, %g]", config, r.LossRate, low, high)
		}
		if low <= exact && exact <= high {
			loss++
		}
		if math.Abs(r.Throughput-c.load*(1-exact)) <= *r.ThroughputCI95 {
			throughput++
		}
		if r.LossRate == 0 {
			lossless++
		}
	}
	n := float64(seeds)
	t.Logf("%+v: %.3g drops a run; loss covered %.3f, throughput %.3f; none lost in %.3f",
		c, exact*2*c.load*float64(c.slots)*float64(max(1, c.replications)), loss/n, throughput/n, lossless/n)
	return loss / n, throughput / n, lossless / n
}

func TestLossAndThroughputIntervalsCoverAMarkovChain(t *testing.T) {
	for _, c := range []chainCase{
		{buffer: 2, load: 0.45, burst: 1, slots: 3200},
		{buffer: 4, load: 0.3, burst: 16, slots: 6400},
		{buffer: 4, load: 0.3, burst: 16, slots: 1600, replications: 4},
		{buffer: 4, load: 0.06, burst: 32, slots: 16000}, // about two bursts of drops
	} {
		if loss, throughput, _ := c.cover(t, 300); min(loss, throughput) < 0.9 || max(loss, throughput) > 0.99 {
			t.Errorf("%+v: the intervals cover %g of losses and %g of throughputs", c, loss, throughput)
		}
	}
}

// Here a run drops 10 cells on average, and most drop none: 3/N would miss in all of those.
func TestTheBoundOnNoLossHoldsUnderBursts(t *testing.T) {
	c := chainCase{buffer: 4, load: 0.03, burst: 64, slots: 12800}
	if loss, _, lossless := c.cover(t, 200); loss < 0.9 || lossless < 0.5 {
		t.Errorf("%g of the runs lost nothing, and %g of the intervals cover", lossless, loss)
	}
}

// Without bursts or queueing the bound is the rule of three, but for chance runs of cells.
func TestTheBoundOnNoLossIsNotIdlyWide(t *testing.T) {
	c := Config{Scheduler: "mwm", Ports: 8, Slots: 20000, Buffer: 1000}
	r := mustRun(t, c, "uniform", 0.3)
	checkNear(t, "the offered cells", float64(r.OfferedCells), r.Offered*8*20000)
	if cells := r.LossInterval[1] * float64(r.OfferedCells); r.LossInterval[0] != 0 || cells < 3 || cells > 20 {
		t.Errorf("the interval %v allows for %g cells", r.LossInterval, cells)
	}
	c.Buffer = 0
	if r := mustRun(t, c, "uniform", 0.3); r.LossInterval != nil {
		t.Errorf("unlimited buffers have the interval %v", r.LossInterval)
	}
}
