package textfile

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/switchsim/switchsim/internal/usage"
)

const clean = "title = \"Größe\"\nports = 4\n"

// encode returns the clean text in another encoding.
func encode(t *testing.T, e encoding.Encoding) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func wantError(t *testing.T, name string, err error, want string) {
	t.Helper()
	if !usage.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got error %v, want a usage error with %q", name, err, want)
	}
}

func TestDecode(t *testing.T) {
	for name, text := range map[string]string{
		"clean":         clean,
		"mark":          "\uFEFF" + clean,
		"crlf":          strings.ReplaceAll(clean, "\n", "\r\n"),
		"cr":            strings.ReplaceAll(clean, "\n", "\r"),
		"no last end":   strings.TrimSpace(clean),
		"utf-16":        encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"utf-16 be":     encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"utf-16 plain":  encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"utf-32 little": encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	} {
		if got, err := Decode(name, iotest.OneByteReader(strings.NewReader(text))); err != nil || string(got) != clean {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, err := Decode("f", strings.NewReader("```toml\na = 1 # gr\xf6\xdfe\n```")); err != nil || string(got) != "\na = 1 # gr\uFFFDe\n\n" {
		t.Errorf("fence and legacy comment: got %q, %v", got, err)
	}
	for text, want := range map[string]string{
		"a = 1\nb = \"#\xf6\"":              "line 2: the text is in a legacy code page",
		"abc\x00":                           "line 1: binary data",
		"PK\x03\x04":                        "spreadsheet",
		strings.Repeat("x", maxLineBytes+1): "limit of 1 MiB",
	} {
		_, err := Decode("f", strings.NewReader(text))
		wantError(t, want, err, want)
	}
}

func TestTableFindsItsHeader(t *testing.T) {
	table := NewTable("f", strings.NewReader("Export, of \"today\n\n Size ;\"Say \"\"hi\"\"\"\n1,2e1; \"a;b\" \n;;\n9007199254740993\n"))
	names, err := table.Header(func(names []string) bool { return len(names) == 2 && names[0] == "size" })
	if err != nil || !slices.Equal(names, []string{"size", `say "hi"`}) {
		t.Fatalf("got %q, %v", names, err)
	}
	for _, want := range []struct {
		line, n int64
		text    string
	}{{4, 12, "a;b"}, {6, 9007199254740993, ""}} {
		if err := table.Next(); err != nil {
			t.Fatal(err)
		}
		if n, err := table.Int(0); err != nil || n != want.n || table.Line() != want.line || string(table.Field(1)) != want.text {
			t.Errorf("line %d: got %d, %q, %v; want %v", table.Line(), n, table.Field(1), err, want)
		}
	}
	if err := table.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("got %v at the end", err)
	}
}

func TestBeingWholeSettlesThousands(t *testing.T) {
	for text, want := range map[string][]int64{
		`"1,500","2,000",64`: {1500, 2000, 64},
		"2,000\t1,500":       {2000, 1500},
		"1.500;2.000":        {1500, 2000},
		"1,500;2,000":        {1500, 2000},
		"64.000,128.000":     {64, 128},
		"64,000;128,000":     {64, 128},
	} {
		table := NewTable("f", strings.NewReader(text))
		err := table.Next()
		got := make([]int64, table.Len())
		for column := 0; err == nil && column < len(got); column++ {
			got[column], err = table.Int(column)
		}
		if err != nil || !slices.Equal(got, want) || !errors.Is(table.Next(), io.EOF) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestAPointMarksThousandsOnlyBesideDecimalCommas(t *testing.T) {
	for text, read := range map[string]bool{"1,1.500": false, "1\t1.500": false, "1 1.500": false, "1;1.500": true, "0,5\t1.500": true} {
		table := NewTable("f", strings.NewReader(text))
		if err := table.Next(); err != nil {
			t.Fatal(err)
		}
		if _, err := table.Float(0); err != nil {
			t.Fatal(err)
		}
		if n, err := table.Int(1); !read {
			wantError(t, text, err, "not a whole number")
		} else if err != nil || n != 1500 {
			t.Errorf("%q: got %d, %v", text, n, err)
		}
	}
}

func TestLookingAheadHoldsLittle(t *testing.T) {
	in := strings.NewReader(strings.Repeat("#"+strings.Repeat("x", maxLineBytes/2)+"\n", 20))
	if _, err := NewTable("f", in).Header(func([]string) bool { return false }); !errors.Is(err, ErrNoHeader) || int64(in.Len()) < in.Size()/3 {
		t.Errorf("got %v with %d of %d bytes unread", err, in.Len(), in.Size())
	}
}

// FuzzTable requires that a field which is read as a number is finite, and that every error is the user's.
func FuzzTable(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2", "t\n\"1.234,5\";2\r3;4", "\xff\xfe1\x00", "sep=;\n1,500 2e3\n# x\n", "\"a\\\"\"\t1'000"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		check := func(err error) {
			if err != nil && !usage.Is(err) && !errors.Is(err, io.EOF) && !errors.Is(err, ErrNoHeader) {
				t.Fatal(err)
			}
		}
		_, err := Decode("f", strings.NewReader(text))
		check(err)
		table := NewTable("f", strings.NewReader(text))
		_, err = table.Header(func(names []string) bool { return slices.Contains(names, "a") })
		check(err)
		for err = table.Next(); err == nil; err = table.Next() {
			for column := range table.Len() {
				_, err := table.Int(column)
				check(err)
				x, err := table.Float(column)
				if check(err); math.IsNaN(x) || math.IsInf(x, 0) {
					t.Fatalf("%q read as %v", table.Field(column), x)
				}
			}
		}
		check(err)
	})
}
