package matrixfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
)

// npy writes a file as numpy.save does. data is a slice of fixed-size numbers.
func npy[T any](version byte, dtype, fortran, shape string, data []T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }  \n", dtype, fortran, shape)
	file := binary.LittleEndian.AppendUint16([]byte(npyMagic+string([]byte{version, 0})), uint16(len(header)))
	if version > 1 {
		file = append(file, 0, 0)
	}
	var order binary.ByteOrder = binary.LittleEndian
	if dtype[0] == '>' {
		order = binary.BigEndian
	}
	file, _ = binary.Append(append(file, header...), order, data)
	return string(file)
}

var arrays = []reading{
	{npy(1, "<f8", "False", "2, 3", []float64{7, 3.5, 9, 5, math.Inf(1), -2}), wide, ""},
	{npy(2, ">f4", "True", "2, 3", []float32{7, 5, 3.5, float32(math.Inf(1)), 9, -2}), wide, ""},
	{npy(3, ">f2", "False", "2L, 3L", []uint16{0x4700, 0x4300, 0x4880, 0x4500, 0x7c00, 0xc000}), wide, ""},
	{npy(1, "<f2", "False", "1, 1", []uint16{1}), fmt.Sprintf("[[%v]]", 0x1p-24), ""},
	{npy(1, "|i1", "False", "1, 2", []int8{-128, 127}), "[[-128 127]]", ""},
	{npy(1, ">i2", "False", "1, 2", []int16{-300, 2}), "[[-300 2]]", ""},
	{npy(1, "<i4", "False", "1, 2", []int32{-70000, 2}), "[[-70000 2]]", ""},
	{npy(1, ">i8", "False", "2, 1", []int64{-1, 2}), "[[-1] [2]]", ""},
	{npy(1, "<u8", "False", "1, 1", []uint64{1 << 63}), fmt.Sprintf("[[%v]]", 0x1p63), ""},
	{npy(1, "|b1", "False", "1, 2", []bool{true, false}), "[[1 0]]", ""},
	{npy(1, "|u1", "False", "1, 1", []uint8{200, 9}), "[[200]]", "more follows"},
}

func TestNPY(t *testing.T) {
	for _, r := range arrays {
		r.check(t, costs)
	}
	for _, text := range []string{
		npy(1, "|u1", "False", "2, 4", []uint8{1, 2, 3, 4, 5, 6, 7, 8}),
		npy(1, "|u1", "True", "2, 4", []uint8{1, 5, 2, 6, 3, 7, 4, 8}),
		npy(1, "|u1", "False", "2, 2, 2", []uint8{1, 2, 3, 4, 5, 6, 7, 8}),
		npy(1, "|u1", "True", "2, 2, 2", []uint8{1, 5, 3, 7, 2, 6, 4, 8}),
	} {
		reading{text, "[[5 6] [7 8]]", ""}.check(t, Options{Limit: 2, Line: 2})
	}
	for text, want := range map[string]string{
		npy(1, "<f8", "False", "1, 2", []float64{1, math.NaN()}):   "row 1, column 2",
		npy(1, "<f8", "False", "2, 2", []float64{1}):               "cut short",
		npy(1, "<c16", "False", "1, 1", []float64{1, 1}):           "astype(float)",
		npy(1, "|O", "False", "1, 1", []byte{}):                    "astype(float)",
		npy(1, "<f16", "False", "1, 1", []uint64{0, 0x3fff << 48}): "astype(float)",
		npy(1, "<f8", "False", "1, 1, 1", []float64{1}):            "2 dimensions",
		npy(1, "<f8", "False", "0, 3", []float64{}):                "no numbers",
		npy(1, "<f8", "False", "99999, 99999", []float64{}):        "limit of 8×8",
		npy(4, "<f8", "False", "1, 1", []float64{1}):               "version 4",
		npyMagic + "\x02\x00\xff\xff\xff\xff":                      "limit of 64 KiB",
	} {
		_, err := Read("f", strings.NewReader(text), costs)
		wantError(t, want, err, want)
	}
}

func TestAHeaderAloneTakesNoRoom(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, text := range []string{npy(1, "<f8", "True", "4096, 4096", []float64{1}), "4096\n1 2 3 4"} {
		if _, err := Read("f", strings.NewReader(text), Options{Limit: 4096}); err == nil {
			t.Errorf("%q was read", text)
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 4<<20 {
		t.Errorf("took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func FuzzNPY(f *testing.F) {
	for _, r := range arrays {
		f.Add(r.text[len(npyMagic):], uint8(0))
	}
	f.Add(npy(1, "|u1", "True", "2, 2, 2", make([]uint8, 8))[len(npyMagic):], uint8(64))
	f.Fuzz(func(t *testing.T, text string, mode uint8) { checkAnyInput(t, npyMagic+text, mode) })
}
