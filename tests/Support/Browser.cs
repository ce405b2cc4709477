using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace Hil.Tests.Support;

/// <summary>A local file in headless Chromium, driven through its DevTools protocol on the loopback address.</summary>
internal sealed class Browser : IDisposable
{
    private readonly Scratch profile = new();
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(3));
    private readonly ClientWebSocket socket = new();
    private readonly Process process;
    private readonly string? session;
    private int lastId;

    public Browser(string file)
    {
        string[] options =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-port=0", "--window-size=1280,1400", $"--user-data-dir={profile.Folder}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "about:blank",
        ];
        string program = Environment.GetEnvironmentVariable("HIL_CHROMIUM") ?? "chromium";
        process = Process.Start(new ProcessStartInfo(program, options) { RedirectStandardError = true })!;
        string? line;
        while ((line = process.StandardError.ReadLine()) is not null
            && !line.Contains("ws://127.0.0.1", StringComparison.Ordinal))
        {
            // Its warnings come first.
        }

        Assert.IsNotNull(line, "Chromium did not start.");
        _ = process.StandardError.ReadToEndAsync();
        socket.Options.Proxy = null;
        Uri address = new(line[line.IndexOf("ws://", StringComparison.Ordinal)..]);
        socket.ConnectAsync(address, patience.Token).GetAwaiter().GetResult();
        string? targetId = Call("Target.createTarget", new { url = "about:blank" }).Text("targetId");
        session = Call("Target.attachToTarget", new { targetId, flatten = true }).Text("sessionId");
        Array.ForEach(["Network.enable", "Page.enable", "Runtime.enable"], method => Call(method, new { }));
        Call("Page.navigate", new { url = new Uri(file).AbsoluteUri });
        while (Evaluate("location.protocol + document.readyState") != "file:complete")
        {
            Thread.Sleep(50);
        }
    }

    public List<JsonElement> Events { get; } = [];

    public string Evaluate(string expression) =>
        Call("Runtime.evaluate", new { expression = $"String({expression})", returnByValue = true })
            .GetProperty("result").Text("value")!;

    public JsonElement Call(string method, object parameters)
    {
        Dictionary<string, object> request = new() { ["id"] = ++lastId, ["method"] = method, ["params"] = parameters };
        if (session is not null)
        {
            request["sessionId"] = session;
        }

        byte[] json = JsonSerializer.SerializeToUtf8Bytes(request);
        socket.SendAsync(json, WebSocketMessageType.Text, true, patience.Token).GetAwaiter().GetResult();
        while (true)
        {
            JsonElement message = Receive();
            if (message.TryGetProperty("id", out _))
            {
                return message.GetProperty("result");
            }

            Assert.IsFalse(
                message.Text("method") is "Page.javascriptDialogOpening" or "Runtime.exceptionThrown", message.ToString());
            Events.Add(message);
        }
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
        socket.Dispose();
        patience.Dispose();
        profile.Dispose();
    }

    private JsonElement Receive()
    {
        using MemoryStream message = new();
        byte[] buffer = new byte[1 << 16];
        for (bool ended = false; !ended;)
        {
            WebSocketReceiveResult part = socket.ReceiveAsync(buffer, patience.Token).GetAwaiter().GetResult();
            message.Write(buffer, 0, part.Count);
            ended = part.EndOfMessage;
        }

        return JsonSerializer.Deserialize<JsonElement>(message.ToArray());
    }
}
