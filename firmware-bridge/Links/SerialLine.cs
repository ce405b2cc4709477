using System.Diagnostics;
using System.IO.Ports;

namespace Hil.Bridge.Links;

internal sealed class SerialLine : IByteLine
{
    private readonly SerialPort port;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private bool failed;

    public SerialLine(string name)
    {
        Name = name;
        port = new SerialPort(name, (int)Wire.Kilobaud * 1000) { WriteTimeout = 2000 };
        try
        {
            port.Open();
            port.DiscardInBuffer();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            port.Dispose();
            throw new RigException(
                $"{name}: cannot be opened ({(error.InnerException ?? error).Message.TrimEnd('.')}). `hil bridge list` shows "
                + "the ports; on Linux you must be in the dialout group, and no other program may have it open.");
        }

        try
        {
            port.DtrEnable = true;
            ResetsOnOpening = true;
        }
        catch (IOException)
        {
            // A pseudo-terminal has no modem lines, and so nothing to reset.
        }
    }

    public string Name { get; }

    public double Now => clock.Elapsed.TotalSeconds;

    public bool ResetsOnOpening { get; }

    public static IEnumerable<string> Ports => SerialPort.GetPortNames().Order();

    public void Write(byte[] bytes) => Guard(() =>
    {
        port.Write(bytes, 0, bytes.Length);
        return 0;
    });

    public int Read(byte[] buffer, double timeout) => Guard(() =>
    {
        try
        {
            port.ReadTimeout = Math.Max(1, (int)(timeout * 1000));
            return port.Read(buffer, 0, buffer.Length);
        }
        catch (TimeoutException)
        {
            return 0;
        }
    });

    // Closing a port whose device has gone can block for ever.
    public void Dispose() =>
        Task.Run(port.Dispose).ContinueWith(_ => { }, TaskScheduler.Default).Wait(TimeSpan.FromMilliseconds(300));

    private int Guard(Func<int> use)
    {
        try
        {
            return failed ? throw new IOException() : use();
        }
        catch (Exception error) when (error is IOException or TimeoutException or InvalidOperationException
            or UnauthorizedAccessException or OperationCanceledException)
        {
            // The port still claims to be open after an unplug, and one more write would make it impossible to close.
            if (!failed)
            {
                failed = true;
                Dispose();
            }

            throw new RigException($"{Name}: the pod was unplugged, or its port has failed. Plug it in again.");
        }
    }
}
