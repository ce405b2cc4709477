using Hil.Rig.Captures.Raw;

namespace Hil.Rig.Captures.Archives;

/// <summary>A sigrok <c>.sr</c> file: raw samples in one member (version 1) or in numbered chunks (version 2).</summary>
internal static class SigrokSession
{
    public const string ExactRateKey = "exact samplerate";

    public static Capture Open(ZipContainer zip, CaptureOrigin origin)
    {
        if (zip.Contains("version") && zip.ReadText("version").Trim() is not ("1" or "2") and var version)
        {
            throw origin.Error(
                $"sigrok session version {CaptureOrigin.Shorten(version)} is not known. Export it from sigrok as VCD.");
        }

        KeyFile metadata = new(zip.ReadText("metadata"));
        if (metadata["capturefile"] is not { } stem)
        {
            throw origin.Error("it has no logic channels. Capture with logic channels, or convert the analog ones in PulseView.");
        }

        origin.WarnNotLogic([.. metadata.Numbered("analog").Select(analog => analog.Name)]);
        if (metadata.HasMoreDevices)
        {
            origin.Warn("only its first device is read.");
        }

        long? probes = metadata.Number("total probes");
        CaptureLimits.CheckChannels(origin.Name, probes ?? 0);
        if ((metadata.Number("unitsize") ?? (probes + 7) / 8) is not (long unitSize and >= 1 and <= CaptureLimits.UnitSize))
        {
            throw origin.Error($"its metadata needs a unitsize from 1 to {CaptureLimits.UnitSize}. Save the capture again.");
        }

        List<Channel> channels = ChannelsOf(metadata, (int)Math.Clamp(probes ?? 8 * unitSize, 1, 8 * unitSize));
        if (channels[^1].Number >= 8 * unitSize)
        {
            throw origin.Error(
                $"its metadata names probe {channels[^1].Number + 1}, but a sample has {8 * unitSize} bits. Save it again.");
        }

        Stream samples = zip.Open(Chunks(zip, stem, origin), closesContainer: true);
        return new RawCapture(origin, samples, (int)unitSize, channels, RateOf(metadata, origin), "sigrok");
    }

    public static double? RateOf(KeyFile metadata, CaptureOrigin origin)
    {
        string? text = metadata[ExactRateKey] ?? metadata["samplerate"];
        double? rate = text is null ? null : StatedRate.Parse(text);
        if (rate is null && text is not (null or "0" or "0 Hz"))
        {
            origin.Warn($"its sample rate '{CaptureOrigin.Shorten(text)}' is not understood; give --rate.");
        }

        return rate;
    }

    private static List<Channel> ChannelsOf(KeyFile metadata, int probes)
    {
        // A probe that is not listed was switched off.
        List<Channel> channels =
        [
            .. metadata.Numbered("probe").Where(probe => probe.Number > 0)
                .Select(probe => new Channel(probe.Number - 1, probe.Name is "" ? $"{probe.Number - 1}" : probe.Name)),
        ];
        return channels.Count > 0 ? channels : Channel.Unnamed(probes);
    }

    private static List<string> Chunks(ZipContainer zip, string stem, CaptureOrigin origin)
    {
        if (zip.Contains(stem))
        {
            return [stem];
        }

        List<string> chunks = [];
        while (zip.Contains($"{stem}-{chunks.Count + 1}"))
        {
            chunks.Add($"{stem}-{chunks.Count + 1}");
        }

        if (zip.Names.Count(name => name.StartsWith($"{stem}-", StringComparison.Ordinal)) > chunks.Count)
        {
            origin.Warn($"its part '{stem}-{chunks.Count + 1}' is missing; it is read as far as that.");
        }

        return chunks;
    }
}
