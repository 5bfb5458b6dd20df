package container

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/switchsim/switchsim/internal/usage"
)

// maxWindowBytes is also the most that the zstd command accepts unasked.
const maxWindowBytes = 128 << 20

var otherCompressions = []struct{ magic, name, command string }{
	{"BZh", "bzip2", "bzip2 -dc"},
	{"\xfd7zXZ\x00", "xz", "xz -dc"},
	{"\x5d\x00\x00", "lzma", "xz -dc"},
	{"\x04\x22\x4d\x18", "lz4", "lz4 -dc"},
	{"\x89LZO", "lzop", "lzop -dc"},
	{"LZIP", "lzip", "lzip -dc"},
	{"\x1f\x9d", "compress", "gzip -dc"},
	{"PK\x03\x04", "zip", "unzip -p"},
	{"7z\xbc\xaf", "7-Zip", "7z x -so"},
}

// Decompress buffers r, and undoes gzip or zstd if its content shows either.
// It starts no goroutine, so there is nothing to close. Reading fails once ctx
// is done, however much a few bytes of r expand to.
func Decompress(ctx context.Context, r io.Reader) (*bufio.Reader, error) {
	in := bufio.NewReaderSize(Until(ctx, r), bufferBytes)
	if erfRecords(in) == sureERFRecords { // it starts with a timestamp, which may look like any magic
		return in, nil
	}
	head, err := in.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	begins := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	for _, c := range otherCompressions {
		if begins(c.magic) {
			return nil, usage.Errorf("it is compressed with %s, and only gzip and zstd are built in; use a pipe: %s FILE | switchsim replay -", c.name, c.command)
		}
	}
	var plain compressed
	switch {
	case begins("\x1f\x8b"):
		plain.name = "gzip"
		plain.Reader, err = gzip.NewReader(in)
	case begins("\x28\xb5\x2f\xfd"), begins("\x50\x2a\x4d\x18"): // pzstd starts with a skippable frame
		plain.name = "zstd"
		plain.Reader, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindowBytes))
	default:
		return in, nil
	}
	if err != nil {
		return nil, plain.explain(err)
	}
	return bufio.NewReaderSize(Until(ctx, &plain), bufferBytes), nil
}

// Until returns a reader that fails once ctx is done.
func Until(ctx context.Context, r io.Reader) io.Reader { return &until{ctx, r} }

type until struct {
	ctx context.Context
	r   io.Reader
}

func (u *until) Read(p []byte) (int, error) {
	if err := u.ctx.Err(); err != nil {
		return 0, err
	}
	return u.r.Read(p)
}

// compressed words a decompressor's errors, and repeats them: a bufio.Reader
// reports an error only once, and a look ahead must not use that up.
type compressed struct {
	io.Reader
	name string
	err  error
}

func (c *compressed) Read(p []byte) (n int, err error) {
	if c.err == nil {
		n, err = c.Reader.Read(p)
		c.err = c.explain(err)
	}
	return n, c.err
}

func (c *compressed) explain(err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return usage.Errorf("its zstd window is above the limit of %d MiB; use a pipe: zstd -dc --long=31 FILE | switchsim replay -", maxWindowBytes>>20)
	}
	return usage.Errorf("its %s data is damaged: %w", c.name, err)
}
