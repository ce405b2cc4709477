namespace Hil.Bridge.Links;

/// <summary>
/// Requests over a line that may drop, corrupt or repeat bytes. A retry keeps its number, so the pod only repeats its reply.
/// </summary>
internal sealed class FramedLink(IByteLine line) : IPodLink
{
    private const double BootLoaderTime = 1.3, GreetingTime = 2, DeadTime = 2, LongestRequest = 60;
    private const double RetryAfterSilence = 0.3, RetryAfterDamage = 0.02;
    private const int ShortestPayload = 64;

    private readonly FrameDecoder decoder = new();
    private readonly byte[] buffer = new byte[4096];
    private readonly double opened = line.Now;
    private byte sequence;
    private bool greeted;
    private bool heardAnything;

    public int GoodPayload { get; private set; } = (int)Wire.LongestPayload;

    public (PodStatus Status, byte[] Payload) Send(PodCommand command, byte[] payload)
    {
        if (!greeted && line.ResetsOnOpening)
        {
            AwaitStart();
        }

        // 0 is for what the pod says unasked.
        sequence = (byte)((sequence % 255) + 1);
        byte[] request = new Frame(sequence, (byte)command, payload).Encode();
        double started = line.Now, lastSign = started;
        for (int attempt = 0; ; attempt++)
        {
            line.Write(request);
            if (AwaitReply(request.Length, ref lastSign, greeted ? started + LongestRequest : opened + GreetingTime) is { } reply)
            {
                greeted = true;
                GoodPayload =
                    Math.Clamp(attempt > 0 ? GoodPayload / 2 : GoodPayload + 16, ShortestPayload, (int)Wire.LongestPayload);
                return ((PodStatus)reply.Code, reply.Payload);
            }

            if (line.Now > (greeted ? Math.Min(lastSign + DeadTime, started + LongestRequest) : opened + GreetingTime))
            {
                throw new RigException(
                    greeted ? $"{line.Name}: the pod has stopped answering. Check its USB cable and power."
                    : $"{line.Name}: {(heardAnything ? "what answers is not the bridge's firmware" : "nothing answers")}. "
                        + "Check the port with `hil bridge list`, and load the firmware with `hil bridge flash`.");
            }
        }
    }

    public void Dispose() => line.Dispose();

    private void AwaitStart()
    {
        while (line.Now < opened + BootLoaderTime)
        {
            foreach (byte value in buffer.AsSpan(0, line.Read(buffer, 0.05)))
            {
                heardAnything = true;
                if (decoder.Add(value, out Frame? frame) && frame?.Code == (byte)PodStatus.Started)
                {
                    return;
                }
            }
        }
    }

    // A busy pod sends a flag now and then, so only silence or damage calls for a retry.
    private Frame? AwaitReply(int requestLength, ref double lastSign, double deadline)
    {
        double patience = RetryAfterSilence + (requestLength * 10e-6);
        bool damaged = false;
        for (int count; line.Now < deadline && (count = line.Read(buffer, damaged ? RetryAfterDamage : patience)) > 0;)
        {
            (heardAnything, lastSign) = (true, line.Now);
            foreach (byte value in buffer.AsSpan(0, count))
            {
                if (!decoder.Add(value, out Frame? frame))
                {
                    continue;
                }

                if (frame?.Sequence == sequence)
                {
                    return frame;
                }

                if (greeted && frame is { Sequence: 0, Code: (byte)PodStatus.Started })
                {
                    throw new RigException($"{line.Name}: the pod restarted by itself. Check its supply and USB cable.");
                }

                damaged |= frame is null or { Sequence: 0, Code: (byte)PodStatus.BadFrame };
            }
        }

        return null;
    }
}
