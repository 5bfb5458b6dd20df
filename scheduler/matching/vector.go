package matching

import "slices"

// vectorMinSum is the min-sum algorithm of section II-B, whose messages are
// vectors with an entry for each state of the receiver. A row's state is its
// column and a column's its row; a column that may stay idle has one state
// more, of weight 0. Nothing is sent between a forbidden pair: those vectors stay 0.
type vectorMinSum struct {
	choices
	edges         int
	lastResort    float64 // doubled, as an edge has its weight at both ends
	rows, columns []node
	// The next iteration's inboxes are filled while this one's are read.
	nextRows, nextColumns []node
}

type node struct {
	weights []float64 // of each state: the logarithm of φ
	inbox   matrix    // inbox[ℓ] is the vector from neighbour ℓ
}

func newVectorMinSum(w matrix) *vectorMinSum {
	v := &vectorMinSum{choices: newChoices(w), edges: w.edges(), lastResort: 2 * w.lastResort()}
	v.rows, v.columns = initialNodes(w)
	v.nextRows, v.nextColumns = initialNodes(w)
	v.choose()
	return v
}

// initialNodes is step 2.
func initialNodes(w matrix) (rows, columns []node) {
	states := w.rows()
	if w.wide() {
		states++
	}
	for range w.columns() {
		columns = append(columns, node{make([]float64, states), zeros(w.rows(), states)})
	}
	for i, row := range w {
		rows = append(rows, node{row, zeros(len(row), len(row))})
		for j, weight := range row {
			columns[j].weights[i] = weight
			if forbidden(weight) {
				continue
			}
			columns[j].inbox[i][i] = weight // (2)
			rows[i].inbox[j][j] = weight    // (3)
		}
	}
	return rows, columns
}

func (v *vectorMinSum) step() (sent int, stop bool) {
	v.update()
	for _, n := range slices.Concat(v.rows, v.columns) {
		n.normalise()
	}
	v.choose()
	return v.edges * (len(v.rows[0].weights) + len(v.columns[0].weights)), v.isMatching()
}

// update is step 3.
func (v *vectorMinSum) update() {
	for i, row := range v.rows {
		row.send(i, v.nextColumns, v.lastResort)
	}
	for j, column := range v.columns {
		column.send(j, v.nextRows, v.lastResort)
	}
	v.rows, v.nextRows = v.nextRows, v.rows
	v.columns, v.nextColumns = v.nextColumns, v.columns
}

// send is (4) for node i of either side. ψ is a constraint there, not a factor:
// the maximum is over the states p that it allows beside the receiver's q.
func (n node) send(i int, receivers []node, lastResort float64) {
	received := n.received()
	for j, receiver := range receivers {
		if forbidden(n.weights[j]) {
			continue
		}
		bracket := noneSeen()
		for p, weight := range n.weights {
			bracket.see(p, received[p]-n.inbox[j][p]+weight)
		}
		bracket = bracket.orElse(lastResort)
		message := receiver.inbox[i]
		for q := range message {
			message[q] = bracket.except(j) // q ≠ i allows every p but j (12)
		}
		message[i] = received[j] - n.inbox[j][j] + n.weights[j] // q = i allows only p = j
	}
}

// received is the sum of the incoming vectors.
func (n node) received() []float64 {
	total := make([]float64, len(n.weights))
	for _, message := range n.inbox {
		for p, x := range message {
			total[p] += x
		}
	}
	return total
}

// beliefs is (5).
func (n node) beliefs() []float64 {
	b := n.received()
	for r, weight := range n.weights {
		b[r] += weight
	}
	return b
}

// normalise shifts each vector so that all but the sender's own entry are 0.
// That changes no estimate (Lemma 4), and without it the entries would grow
// (n−1)-fold in each iteration.
func (n node) normalise() {
	for sender, message := range n.inbox {
		if len(message) > 1 {
			shift := message[(sender+1)%len(message)]
			for q := range message {
				message[q] -= shift
			}
		}
	}
}

// choose is steps 4 and 5.
func (v *vectorMinSum) choose() {
	for i, row := range v.rows {
		b := row.beliefs()
		v.choice[i] = slices.Index(b, slices.Max(b))
	}
}

func (v *vectorMinSum) memory(to []float64) []float64 {
	for i := range v.rows {
		for j := range v.columns {
			toColumn, toRow := v.messages(i, j)
			to = append(to, toColumn, toRow)
		}
	}
	return to
}

// messages returns the one entry of each vector that is not 0: m̃ of (13).
func (v *vectorMinSum) messages(i, j int) (toColumn, toRow float64) {
	return v.columns[j].inbox[i][i], v.rows[i].inbox[j][j]
}
