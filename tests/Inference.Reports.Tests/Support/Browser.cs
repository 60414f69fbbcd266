using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace Inference.Reports.Tests;

/// <summary>A headless Chromium of the test's own, driven through the DevTools protocol.</summary>
internal sealed class Browser : IAsyncDisposable
{
    // What a reader would object to: a page that scrolls sideways, and plot text that overlaps, is cut off or is too small.
    private const string LayoutFaults = """
        document.fonts.ready.then(() => {
          const faults = [], page = document.documentElement;
          if (page.scrollWidth > page.clientWidth) faults.push('the page scrolls sideways');
          for (const font of document.fonts) if (font.status === 'error') faults.push(`the font ${font.family} did not load`);
          for (const svg of document.querySelectorAll('svg')) {
            const frame = svg.getBoundingClientRect();
            if (frame.width === 0) continue;
            if (frame.width < 0.8 * svg.viewBox.baseVal.width) faults.push(`${svg.ariaLabel} is shrunk`);
            const texts = [...svg.querySelectorAll('text')].map(text => {
              // A line's box is taller than its letters, most of all in Arabic script.
              const box = text.getBoundingClientRect(), upright = text.hasAttribute('transform');
              const x = upright ? box.width / 2 - 4 : 0, y = upright ? 0 : box.height / 2 - 4;
              return { name: text.textContent, left: box.left + x, right: box.right - x, top: box.top + y, bottom: box.bottom - y };
            });
            texts.forEach((a, i) => {
              if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top || a.bottom > frame.bottom)
                faults.push(`${a.name} is cut off`);
              for (const b of texts.slice(0, i))
                if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
                    faults.push(`${a.name} overlaps ${b.name}`);
            });
          }
          return faults;
        })
        """;

    private readonly string _profile = Directory.CreateTempSubdirectory("inference-chromium-").FullName;
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromMinutes(10));
    private readonly ClientWebSocket _socket = new();
    private readonly List<JsonElement> _events = [];
    private readonly Process _process;
    private string _session;
    private int _calls;

    private Browser(string program)
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", "--hide-scrollbars", "--remote-debugging-port=0", $"--user-data-dir={_profile}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "about:blank",
        ];
        _process = Process.Start(new ProcessStartInfo(program, flags) { RedirectStandardError = true });
    }

    public static async Task<Browser> StartAsync(string program)
    {
        var browser = new Browser(program);
        try
        {
            await browser.ConnectAsync();
            return browser;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>Opens a file at each width. Returns every console message, dialog, request and fault of layout.</summary>
    public async Task<List<string>> FaultsAsync(string path, params int[] widths)
    {
        string address = new Uri(path).AbsoluteUri;
        _events.Clear();
        await CallAsync("Page.navigate", new { url = address });
        while (!_events.Any(message => Method(message) == "Page.loadEventFired"))
        {
            await ReceiveAsync();
        }

        var faults = new List<string>();
        foreach (int width in widths)
        {
            await ResizeAsync(width);
            faults.AddRange(
                (await EvaluateAsync(LayoutFaults)).EnumerateArray().Select(fault => FormattableString.Invariant($"at {width}: {fault}")));
        }

        foreach (JsonElement message in _events)
        {
            JsonElement details = message.GetProperty("params");
            if (Method(
                message) is "Log.entryAdded" or "Runtime.consoleAPICalled" or "Runtime.exceptionThrown" or "Page.javascriptDialogOpening")
            {
                faults.Add($"console: {details}");
            }
            else if (Method(message) == "Network.requestWillBeSent"
                && details.GetProperty("request").GetProperty("url").GetString() is string url
                && url != address && !url.StartsWith("data:", StringComparison.Ordinal))
            {
                faults.Add($"request: {url}");
            }
        }

        return faults;
    }

    public async Task<JsonElement> EvaluateAsync(string expression) =>
        (await CallAsync("Runtime.evaluate", new { expression, awaitPromise = true, returnByValue = true })).GetProperty("result")
            .GetProperty("value");

    public Task ResizeAsync(int width) =>
        CallAsync("Emulation.setDeviceMetricsOverride", new { width, height = 900, deviceScaleFactor = 1, mobile = false });

    public async Task<JsonElement> CallAsync(string method, object parameters)
    {
        var call = new Dictionary<string, object> { ["id"] = ++_calls, ["method"] = method, ["params"] = parameters };
        if (_session is not null)
        {
            call["sessionId"] = _session;
        }

        await _socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(call), WebSocketMessageType.Text, endOfMessage: true, _deadline.Token);
        while (true)
        {
            JsonElement message = await ReceiveAsync();
            if (message.TryGetProperty("id", out _))
            {
                return message.TryGetProperty("result", out JsonElement result)
                    ? result
                    : throw new InvalidOperationException($"{method}: {message}");
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _socket.Dispose();
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync();
        _process.Dispose();
        _deadline.Dispose();
        try
        {
            Directory.Delete(_profile, recursive: true);
        }
        catch (IOException)
        {
            // A dying child of the browser can still be writing to it.
        }
    }

    private static string Method(JsonElement message) => message.GetProperty("method").GetString();

    private async Task ConnectAsync()
    {
        const string Announcement = "DevTools listening on ";
        string line;
        do
        {
            line = await _process.StandardError.ReadLineAsync(_deadline.Token)
                ?? throw new InvalidOperationException("Chromium did not start.");
        }
        while (!line.StartsWith(Announcement, StringComparison.Ordinal));

        _ = _process.StandardError.ReadToEndAsync();
        _socket.Options.Proxy = null;
        await _socket.ConnectAsync(new Uri(line[Announcement.Length..]), _deadline.Token);
        string targetId = (await CallAsync("Target.createTarget", new { url = "about:blank" })).GetProperty("targetId").GetString();
        _session = (await CallAsync("Target.attachToTarget", new { targetId, flatten = true })).GetProperty("sessionId").GetString();
        foreach (string domain in new[] { "Page", "Log", "Runtime", "Network", "DOM", "CSS" })
        {
            await CallAsync($"{domain}.enable", new { });
        }
    }

    private async Task<JsonElement> ReceiveAsync()
    {
        using var text = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await _socket.ReceiveAsync(buffer, _deadline.Token);
            text.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);

        JsonElement message = JsonElement.Parse(text.ToArray());
        if (message.TryGetProperty("method", out _))
        {
            _events.Add(message);
        }

        return message;
    }
}
