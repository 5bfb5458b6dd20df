package sizetable

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchsim/switchsim/internal/usage"
)

func TestEveryLayoutGivesTheSameTable(t *testing.T) {
	want := []Point{{10, 0}, {10, 0.25}, {1000, 0.5}, {2e6, 1}}
	for _, c := range []struct {
		text     string
		mean     float64
		notBytes bool
	}{
		{text: "10 0\n10 0.25\n1000 0.5\n2e+06   1"},
		{text: "10,0\r\n10,25\r\n1000,50\r\n2000000,100\r\n"},
		{text: "\ufeffMeasured in May\n\nSize (bytes);CDF\n10;0\n10;0,25\n1000;0,5\n2000000;1\n"},
		{text: "bytes,cumulative\n10,0%\n10,25%\n1000,50 %\n2000000,100%\n"},
		{text: "cdf,size\n0,10\n0.25,10\n0.5,1000\n1,2000000\n"},
		{text: "size,cdf,probability,note\n10,0,0,\n10,0.25,0.25,checked\n1000,0.5,0.25,\n2000000,1,0.5,\n"},
		{text: "Flow size CDF\n10 1 0\n10 1 0.25\n1000 1 0.5\n2000000 1 1\n", notBytes: true},
		{text: "KB,cdf\n10,0\n10,0.25\n1000,0.5\n2000000,1\n", notBytes: true},
		{text: "sizeKB,cdf\n10,0\n10,0.25\n1000,0.5\n2000000,1\n", notBytes: true},
		{text: "packets,F\n10,0\n10,0.25\n1000,0.5\n2000000,1\n", notBytes: true},
		{text: "x y\n10 0\n10 0.25\n1000 0.5\n2000000 1\n"},
		{text: "size_kb,cdf\n10,0\n10,0.25\n1000,0.5\n2000000,1\n", notBytes: true},
		{text: "10 1 0\n10 1 0.25\n1000 1 0.5\n2000000 1 1\n", notBytes: true},
		{text: "1234.5\n10 0\n10 0.25\n1000 0.5\n2000000 1\n", mean: 1234.5},
	} {
		f, err := Read("t", strings.NewReader(c.text))
		if err != nil || !slices.Equal(f.Points, want) || f.StatedMean != c.mean || (f.NotBytes != "") != c.notBytes {
			t.Errorf("%q gives %+v, %v", c.text, f, err)
		}
	}
}

func TestBadTablesAreRefusedWithTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "has no rows",
		"0 0\n100 0.5\n200 0.9\n":   "line 3: the shares end at 0.9",
		"0 0\n100 50\n\n200 99\n":   "line 4: the shares end at 99",
		"100 0.5\n200 0.3\n300 1\n": "line 2",
		"0 0%\n100 0.5%\n200 1%\n":  "line 3: the shares end at 1",
		"100 0.5\n50 1\n":           "sort the rows by size",
		"-1 0\n5 1\n":               "a size must be from 0",
		"1 -0.5\n5 1\n":             "the share falls",
		"0 0\n5 1 1\n":              "the first has 2",
		"1 2 3 4\n":                 "has 4 values",
		"1O0 0.5\n200 1\n":          "line 1",
		"0 0\nNaN 1\n":              "line 2",
		"0 1\n5 1\n":                "every flow has size 0",
		"size,cdf\n100,\n200,1\n":   "line 2",
		"7\n8\n9 1\n":               "line 2",

		strings.Repeat("1 1\n", MaxRows+1): "limit of 1000000 rows",
	} {
		if _, err := Read("t", strings.NewReader(text)); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %q", text, err, want)
		}
	}
}

func TestMeansAreThoseOfTheDraws(t *testing.T) {
	for name, table := range Published {
		for _, table.Steps = range []bool{false, true} {
			for _, cellBytes := range []float64{64, 1460, 65536} {
				const draws = 200_000
				cells, sum, squares := table.Scaled(1, cellBytes), 0.0, 0.0
				for k := range draws {
					share := (float64(k) + 0.5) / draws
					sum += float64(cells.Whole(share))
					squares += cells.at(share) * cells.at(share)
				}
				if math.Abs(sum/draws/cells.MeanWhole()-1) > 1e-4 || math.Abs(squares/draws/cells.MeanSquare()-1) > 1e-4 {
					t.Errorf("%s in cells of %g: drew %g and %g, want %g and %g", name, cellBytes, sum/draws, squares/draws, cells.MeanWhole(), cells.MeanSquare())
				}
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"0 0\n2000 50\n4e5 100\n", "6 1 0\n6 1 0.15\n13 1 1\n", "550\n100 0.5\n1000 1\n", "size;cdf\n1;0,5\n\"2\";1\n", "bytes,%\n5,100%\n"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read("t", strings.NewReader(text))
		if err != nil {
			if !usage.Is(err) {
				t.Fatalf("not a usage error: %v", err)
			}
			return
		}
		for _, file.Steps = range []bool{false, true} {
			low, middle, high := file.Whole(0x1p-53), file.Whole(0.5), file.Whole(1)
			if mean := file.MeanWhole(); low < 1 || middle < low || high < middle || !(mean > 0.99 && mean < 1.01*float64(high)) {
				t.Fatalf("%+v gives %d, %d and %d, and a mean of %g", file, low, middle, high, mean)
			}
		}
	})
}
