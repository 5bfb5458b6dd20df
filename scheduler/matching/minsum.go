package matching

import "github.com/switchsim/switchsim/internal/spec"

// minSum is the simplified min-sum algorithm of section IV-A. By (17), all that
// a node sends follows from the top two of what it last received, so those are
// the whole state and an iteration costs O(n²).
type minSum struct {
	choices
	w          matrix
	edges      int
	lastResort float64
	// What each node received in iteration k−1, and in iteration k.
	before, now inboxes
}

type inboxes struct{ rows, columns []topTwo }

func newMinSum(w matrix) *minSum {
	m := &minSum{w: w, edges: w.edges(), lastResort: w.lastResort(), choices: newChoices(w)}
	for _, in := range []*inboxes{&m.before, &m.now} {
		in.rows, in.columns = make([]topTwo, w.rows()), make([]topTwo, w.columns())
	}
	m.deliver() // Step 2: the inboxes hold zeros, so each message is wᵢⱼ.
	return m
}

// messages is (11).
func (m *minSum) messages(i, j int) (toColumn, toRow float64) {
	w := m.w[i][j]
	return w - m.before.rows[i].except(j), w - m.before.columns[j].except(i)
}

func (m *minSum) step() (sent int, stop bool) {
	m.before, m.now = m.now, m.before
	m.deliver()
	return 2 * m.edges, m.isMatching()
}

func (m *minSum) deliver() {
	columns := m.now.columns
	for j := range columns {
		columns[j] = m.w.columnStart()
	}
	for i := range m.w {
		row := noneSeen()
		for j := range columns {
			toColumn, toRow := m.messages(i, j) // step 3
			columns[j].see(i, toColumn)
			row.see(j, toRow)
		}
		m.now.rows[i] = row.orElse(m.lastResort)
		m.choice[i] = row.at // step 4
	}
	for j, column := range columns {
		columns[j] = column.orElse(m.lastResort)
	}
}

// memory scales each node's best edge by its lead. In a tie, which edge came
// first changes no message, and may be decided by rounding.
func (m *minSum) memory(to []float64) []float64 {
	for _, side := range [...][]topTwo{m.now.rows, m.now.columns} {
		for _, t := range side {
			to = append(to, t.first, t.second, float64(t.at)/spec.MaxMatrixSize*(t.first-t.second))
		}
	}
	return to
}

// choices is the estimate πᵏ of either min-sum algorithm, in which each row
// picks a column by itself.
type choices struct {
	choice []int
	taken  []bool // scratch
}

func newChoices(w matrix) choices {
	return choices{choice: make([]int, w.rows()), taken: make([]bool, w.columns())}
}

func (c *choices) estimate() []int   { return c.choice }
func (c *choices) prices() []float64 { return nil }

func (c *choices) isMatching() bool {
	clear(c.taken)
	for _, j := range c.choice {
		if c.taken[j] {
			return false
		}
		c.taken[j] = true
	}
	return true
}
