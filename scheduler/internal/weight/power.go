package weight

import (
	"math/bits"

	"github.com/switchsim/switchsim/internal/portable"
)

// An InversePower gives n^−alpha for 32-bit n, to five digits or so, from a table
// of one octave. It falls strictly with n, and costs a tenth of portable.Pow.
type InversePower struct {
	octave [1<<octaveBits + 1]float64 // from 1 to 2
	halved [32]float64                // at the powers of two
}

const octaveBits = 9

// NewInversePower returns the tables for one exponent.
func NewInversePower(alpha float64) *InversePower {
	p := new(InversePower)
	for k := range p.octave {
		p.octave[k] = portable.Pow(1+float64(k)/(1<<octaveBits), -alpha)
	}
	p.halved[0] = 1
	for k := 1; k < len(p.halved); k++ {
		p.halved[k] = p.halved[k-1] * p.octave[1<<octaveBits]
	}
	return p
}

// Of returns n^−alpha, for n above 0.
func (p *InversePower) Of(n int32) float64 {
	zeros := bits.LeadingZeros32(uint32(n))
	fraction := uint32(n) << (zeros + 1)
	k, rest := fraction>>(32-octaveBits), float64(fraction<<octaveBits)/(1<<32)
	low := p.octave[k]
	return p.halved[(31-zeros)&31] * (low + float64(float64(rest)*(p.octave[k+1]-low)))
}
