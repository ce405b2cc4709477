using Hil.Models;
using Hil.Rig.Captures;

namespace Hil.Rig.Pins;

/// <summary>Finds the signals and channels that the entries of <c>--pins</c> speak of.</summary>
internal sealed class ExplicitMap(Capture capture, IReadOnlyList<Signal> signals, SignalNames names)
{
    /// <summary>Each signal that is mentioned, with its channel, or null where it is set to <c>none</c>.</summary>
    public Dictionary<Signal, Connection?> Resolve(string pins)
    {
        Dictionary<Signal, Connection?> map = [];
        Dictionary<Signal, PinTerm> places = [];
        foreach ((PinTerm left, PinTerm right) in PinMapText.Read(pins))
        {
            List<Signal> named = SignalsIn(left);
            if (right.Text.Equals("none", StringComparison.OrdinalIgnoreCase))
            {
                named.ForEach(signal => map[signal] = null);
                continue;
            }

            bool inverted = right.Text.StartsWith('!');
            List<Channel> channels = ChannelsIn(inverted ? right with { Text = right.Text[1..].Trim() } : right);
            if (channels.Count != named.Count)
            {
                throw right.Error(
                    $"{left.Text} is {Wording.Count(named.Count, "signal")}, "
                    + $"but {right.Text} is {Wording.Count(channels.Count, "channel")}. Give one channel for each signal.");
            }

            for (int i = 0; i < named.Count; i++)
            {
                Signal signal = named[i];
                Connection connection = new(signal, channels[i], inverted);
                if (map.GetValueOrDefault(signal) is { } earlier && earlier != connection)
                {
                    throw left.Error(
                        $"{signal.Name} already has channel {earlier.Channel.Number}. Remove one of its two entries.");
                }

                (map[signal], places[signal]) = (connection, right);
            }
        }

        if (map.Values.OfType<Connection>().GroupBy(c => c.Channel, c => c.Signal)
            .FirstOrDefault(g => g.Count() > 1) is { } shared)
        {
            (Signal first, Signal second) = (shared.First(), shared.Last());
            throw places[second].Error($"channel {shared.Key.Number} is given to both {first.Name} and {second.Name}. "
                + $"Give one of them another channel, or leave it out with {second.Name}=none.");
        }

        return map;
    }

    private List<Signal> SignalsIn(PinTerm term) => (PinMapText.Expand(term.Text) ?? [term.Text]).ConvertAll(name =>
        names.Find(name)?.Signal ?? throw term.Error(
            $"there is no signal '{CaptureOrigin.Shorten(name)}'. The signals are {SignalRuns.Describe(signals)}."));

    private List<Channel> ChannelsIn(PinTerm term)
    {
        bool isOneName = capture.Channels.Any(channel => channel.Name.Equals(term.Text, StringComparison.OrdinalIgnoreCase));
        return [.. ((isOneName ? null : PinMapText.Expand(term.Text)) ?? [term.Text]).Select(name => OneChannel(name, term))];
    }

    private Channel OneChannel(string name, PinTerm term) => ChannelReference.Find(name, capture.Channels) switch
    {
        [var only] => only,
        [] when name is "" => throw term.Error("a channel is missing after '='. Give its number or name, or none."),
        [] when name.Contains('=') => throw term.Error("two entries have run together. Put a comma between them."),
        [] => throw term.Error($"{capture.Name} has no channel '{CaptureOrigin.Shorten(name)}'. "
            + $"Its channels are {ChannelReference.List(capture.Channels)}."),
        [var numbered, var named, ..] when $"{numbered.Number}" == name => throw term.Error(
            $"'{name}' is both the number of the channel named '{numbered.Name}' and the name of channel {named.Number}. "
            + $"Write @{name} for the number, or \"{name}\" for the name."),
        var several => throw term.Error($"'{name}' could be any of the channels {ChannelReference.List(several)}. "
            + $"Give its number, as in @{several[0].Number}."),
    };
}
