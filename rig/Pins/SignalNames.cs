using Hil.Models;

namespace Hil.Rig.Pins;

/// <param name="Distance">How loosely the name had to be read: 0 for the signal's own name.</param>
internal sealed record NamedSignal(Signal Signal, int Distance);

/// <summary>Finds the signal that a name means.</summary>
internal sealed class SignalNames
{
    private readonly Dictionary<string, NamedSignal> byKey = [];

    public SignalNames(IReadOnlyList<Signal> signals)
    {
        // A signal's own name comes before another's alias.
        foreach (Signal signal in signals)
        {
            Add(signal.Name, new NamedSignal(signal, 0));
        }

        foreach (Signal signal in signals)
        {
            Array.ForEach(signal.Aliases, alias => Add(alias, new NamedSignal(signal, 1)));
        }
    }

    public NamedSignal? Find(string name)
    {
        List<string> readings = new Spelling(name).Readings;
        return readings.FindIndex(byKey.ContainsKey) is >= 0 and int at && byKey[readings[at]] is var (signal, distance)
            ? new NamedSignal(signal, (2 * at) + distance)
            : null;
    }

    private void Add(string name, NamedSignal meaning)
    {
        string key = Spelling.Key(name);
        byKey.TryAdd(key, meaning);
        byKey.TryAdd(Spelling.Usual(key), meaning);
    }
}
