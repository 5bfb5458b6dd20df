package matrixfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/switchsim/switchsim/internal/usage"
)

const (
	npyMagic     = "\x93NUMPY"
	maxNPYHeader = 1 << 16
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z?])(\d*)`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\sL,]*)\)`)
)

// An npyHeader describes the array in a file of numpy.save, versions 1 to 3.
type npyHeader struct {
	shape     []int
	fortran   bool // the first index changes fastest
	kind      byte // b, i, u or f
	size      int  // of a number, in bytes
	bigEndian bool
}

func (m *Matrix) readNPY(r io.Reader) error {
	in := bufio.NewReader(r)
	h, err := readNPYHeader(in)
	if usage.Is(err) {
		return usage.Errorf("%s: %w", m.name, err)
	}
	if err == nil {
		err = m.readNPYValues(in, h)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return usage.Errorf("%s ends before its array does: the file is cut short", m.name)
	}
	return err
}

func readNPYHeader(in io.Reader) (h npyHeader, err error) {
	var lead [len(npyMagic) + 2]byte
	if _, err := io.ReadFull(in, lead[:]); err != nil {
		return h, err
	}
	version := lead[len(npyMagic)]
	if version < 1 || version > 3 {
		return h, usage.Errorf("version %d of the .npy format is unknown", version)
	}
	var length [4]byte
	if _, err := io.ReadFull(in, length[:2*min(version, 2)]); err != nil {
		return h, err
	}
	if binary.LittleEndian.Uint32(length[:]) > maxNPYHeader {
		return h, usage.Errorf("the .npy header is longer than the limit of %d KiB", maxNPYHeader>>10)
	}
	header := make([]byte, binary.LittleEndian.Uint32(length[:]))
	if _, err := io.ReadFull(in, header); err != nil {
		return h, err
	}
	return parseNPYHeader(string(header))
}

func parseNPYHeader(header string) (h npyHeader, err error) {
	dtype, order, shape := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return h, usage.Errorf("the .npy header is damaged")
	}
	if dtype == nil {
		return h, usage.Errorf("the array holds records, not numbers; save one field, or the result of numpy.lib.recfunctions.structured_to_unstructured")
	}
	if !slices.Contains(strings.Fields("b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8"), dtype[2]+dtype[3]) {
		return h, usage.Errorf("the array's dtype is %.20q, which is not real numbers of up to 64 bits; save a.astype(float)", dtype[2]+dtype[3])
	}
	h.kind, h.bigEndian, h.fortran = dtype[2][0], dtype[1] == ">", order[1] == "True"
	h.size, _ = strconv.Atoi(dtype[3])
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return h, usage.Errorf("%w has a side of %.20s, which is past every limit", ErrShape, field)
		}
		h.shape = append(h.shape, int(n))
	}
	return h, nil
}

// readNPYValues takes no room before the numbers have come to fill it.
func (m *Matrix) readNPYValues(in io.Reader, h npyHeader) error {
	shape, lines, limit := h.shape, 1, int64(m.options.Limit+1)
	switch picking := m.options.Line > 0; {
	case picking && len(shape) == 3:
		lines, shape = shape[0], shape[1:]
	case picking && len(shape) == 2:
		lines, shape = shape[0], []int{1, shape[1]}
	case len(shape) == 1:
		shape = []int{1, shape[0]}
	case len(shape) != 2:
		return usage.Errorf("%s: %w must have 2 dimensions, and this array has %d", m.name, ErrShape, len(shape))
	}
	count := int64(shape[0]) * int64(shape[1])
	if count > limit*limit || m.options.Line == 0 && int64(max(shape[0], shape[1])) > limit {
		return m.tooLarge(0)
	}
	raw, wanted := make([]byte, h.size), int64(max(m.options.Line-1, 0))
	for k := range int64(lines) * count {
		if _, err := io.ReadFull(in, raw); err != nil {
			return err
		}
		if h.fortran && k%int64(lines) != wanted || !h.fortran && k/count != wanted {
			continue
		}
		m.add(h.number(raw))
	}
	if n, _ := io.ReadFull(in, raw); n > 0 {
		m.warnf("more follows the first array, and is not read")
	}
	if h.fortran && len(m.Values) > 0 {
		m.Values = transposed(m.Values, shape[1], shape[0])
	}
	if m.options.Line > 0 && (len(h.shape) < 3 || len(m.Values) == 0) {
		return m.fold(lines)
	}
	m.Rows, m.Columns = shape[0], shape[1]
	m.takeGivenLabels()
	return nil
}

func transposed(values []float64, rows, columns int) []float64 {
	turned := make([]float64, len(values))
	for k, x := range values {
		turned[k%columns*rows+k/columns] = x
	}
	return turned
}

// number decodes one element, and may reorder its bytes.
func (h npyHeader) number(raw []byte) float64 {
	if h.bigEndian {
		slices.Reverse(raw)
	}
	var padded [8]byte
	copy(padded[:], raw)
	bits := binary.LittleEndian.Uint64(padded[:])
	switch {
	case h.kind == 'i':
		spare := 64 - 8*h.size
		return float64(int64(bits<<spare) >> spare)
	case h.kind != 'f':
		return float64(bits)
	case h.size == 2:
		return half(uint16(bits))
	case h.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// half decodes IEEE 754 binary16.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
