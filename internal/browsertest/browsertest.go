//go:build browser

// Package browsertest is for the tests that open a page in Chromium.
package browsertest

import (
	"context"
	"net/url"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// StartChromium returns a browser that ends with the test.
func StartChromium(t *testing.T) context.Context {
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium will not start as root without it
	})
	ctx, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// Run returns what an action gives, and ends the test if it fails.
func Run[T any](tab context.Context, t *testing.T, action chromedp.Action[T]) T {
	t.Helper()
	result, err := chromedp.Run(tab, action)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Overheard is what a page asked for and complained of.
type Overheard struct {
	sync.Mutex
	Requests, Console []string
}

// Listen is a listener for a tab.
func (o *Overheard) Listen(event any) {
	o.Lock()
	defer o.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if u, err := url.Parse(e.Request.URL); err != nil || u.Scheme != "data" {
			o.Requests = append(o.Requests, e.Request.URL)
		}
	case *log.EventEntryAdded:
		o.Console = append(o.Console, e.Entry.Text)
	case *runtime.EventConsoleAPICalled:
		o.Console = append(o.Console, "a script called console."+string(e.Type))
	case *runtime.EventExceptionThrown:
		o.Console = append(o.Console, e.ExceptionDetails.Text)
	}
}
