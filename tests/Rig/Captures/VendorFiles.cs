using System.Text;
using System.Text.Json;

namespace Hil.Tests.Rig.Captures;

/// <summary>Lays a recording out as other programs save theirs.</summary>
internal static class VendorFiles
{
    /// <summary>Only the even probes are switched on.</summary>
    public static byte[] DsView(SampleSet recording, int blockBytes)
    {
        string header = $"[version]\nversion = 3\n[header]\ntotal samples = {recording.Samples.Length}\n"
            + $"samplerate = {recording.Rate / 1e6} MHz\n"
            + string.Concat(recording.Names.Select((name, i) => $"probe{2 * i} = {name}\n"));
        IEnumerable<(string, byte[])> blocks = recording.Names.SelectMany((_, i) => Plane(recording, i).Chunk(8)
            .Select(bits => (byte)bits.Select((bit, place) => bit << place).Sum())
            .Chunk(blockBytes).Select((block, number) => ($"L-{2 * i}/{number}", block)));
        return SampleSet.Zip([("header", Encoding.UTF8.GetBytes(header)), .. blocks]);
    }

    public static byte[] LogicAnalyzer(SampleSet recording, int before, int after) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        Settings = new
        {
            Frequency = recording.Rate,
            PreTriggerSamples = before,
            PostTriggerSamples = after,
            LoopCount = 0,
            CaptureChannels =
                recording.Names.Select((name, i) => new { ChannelNumber = i, ChannelName = name, Samples = Plane(recording, i) }),
        },
        Samples = (object?)null,
    });

    public static byte[] Saleae(SampleSet recording, int channel, int version)
    {
        const double Begin = -0.001;
        double rate = recording.Rate ?? 1;
        byte[] plane = Plane(recording, channel);
        double[] times =
            [.. Enumerable.Range(1, plane.Length - 1).Where(i => plane[i] != plane[i - 1]).Select(i => Begin + (i / rate))];
        return
        [
            .. "<SALEAE>"u8, .. BitConverter.GetBytes(version), 0, 0, 0, 0, .. version == 1 ? BitConverter.GetBytes(1L) : [],
            plane[0], 0, 0, 0, .. version == 1 ? BitConverter.GetBytes(rate) : [], .. BitConverter.GetBytes(Begin),
            .. BitConverter.GetBytes(Begin + (plane.Length / rate)), .. BitConverter.GetBytes((long)times.Length),
            .. times.SelectMany(BitConverter.GetBytes),
        ];
    }

    private static byte[] Plane(SampleSet recording, int channel) =>
        [.. recording.Samples.Select(sample => (byte)((sample >> channel) & 1))];
}
