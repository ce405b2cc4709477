namespace Hil.Models.Media;

[Flags]
internal enum DriveFaults
{
    None = 0,

    /// <summary>Unpowered or unplugged: every line that it drives rests inactive.</summary>
    Dead = 1,
    NoTrackZero = 2,
    NoIndex = 4,

    /// <summary>The head does not move.</summary>
    Jammed = 8,

    /// <summary>The spindle stops soon after it has come up to speed.</summary>
    Stalls = 16,

    /// <summary>The write-protect sensor always reads protected.</summary>
    Protects = 32,
}

/// <summary>
/// A floppy drive, the same under every controller. Times are CPU clocks. The disc's angle is a function of time, so
/// nothing needs ticking. Not modelled: the time to load and settle the head, speed variation, weak bits.
/// </summary>
internal sealed class Drive(BoardTime time, DiscGeometry geometry, double spinUpSeconds = 0.2, double indexSeconds = 0.004)
{
    private const int CylindersOfOvertravel = 3;
    private const double RevolutionsBeforeStall = 2.3;

    private long upToSpeedAt = long.MaxValue;

    public Disc? Disc { get; set; }

    public DriveFaults Faults { get; set; }

    public int Cylinder { get; private set; }

    public int Side { get; set; }

    /// <summary>An unloaded head reads nothing. Only a board that loads it apart from the motor changes this.</summary>
    public bool HeadIsLoaded { get; set; } = true;

    public long Revolution { get; } = time.ClocksIn(60.0 / geometry.Rpm);

    public bool MotorIsOn => upToSpeedAt != long.MaxValue;

    public bool IsAtTrackZero => Cylinder == 0 && !Has(DriveFaults.Dead | DriveFaults.NoTrackZero);

    public bool IsWriteProtected => !Has(DriveFaults.Dead) && (Disc is { IsWriteProtected: true } || Has(DriveFaults.Protects));

    /// <summary>What is under the head; null if there is no disc or it is unformatted here.</summary>
    public Track? Track => Has(DriveFaults.Dead) || !HeadIsLoaded ? null : Disc?[Cylinder, Side];

    public void SetMotor(bool on, long now) =>
        upToSpeedAt = !on ? long.MaxValue : MotorIsOn ? upToSpeedAt : now + time.ClocksIn(spinUpSeconds);

    public void Step(bool inwards) => Cylinder = Has(DriveFaults.Dead | DriveFaults.Jammed)
        ? Cylinder
        : Math.Clamp(Cylinder + (inwards ? 1 : -1), 0, geometry.Cylinders - 1 + CylindersOfOvertravel);

    /// <summary>A disc is in and turning at speed.</summary>
    public bool IsTurning(long now) => Disc is not null && now >= upToSpeedAt && !Has(DriveFaults.Dead)
        && !(Has(DriveFaults.Stalls) && now - upToSpeedAt > RevolutionsBeforeStall * Revolution);

    public bool Index(long now) => GivesIndex(now) && now % Revolution < time.ClocksIn(indexSeconds);

    /// <summary>
    /// The next time after <paramref name="now"/> that the index hole would pass. <see cref="Index"/> says whether it does.
    /// </summary>
    public long NextIndex(long now) => ((now / Revolution) + 1) * Revolution;

    /// <summary>When a byte position passes the head, in the revolution that starts at <paramref name="index"/>.</summary>
    public long TimeOf(Track track, long index, int position) => index + (Revolution * position / track.Length);

    /// <summary>The first ID field to start passing after <paramref name="now"/> and before the next index.</summary>
    /// <param name="index">The start of this revolution, for <see cref="TimeOf"/>.</param>
    public IdField? NextId(long now, DiscEncoding encoding, out long index)
    {
        long start = index = now - (now % Revolution);
        return IsTurning(now) && Track is { } track && track.Encoding == encoding
            ? track.Ids.FirstOrDefault(field => TimeOf(track, start, field.Position) > now)
            : null;
    }

    /// <summary>Replaces the track under the head with an erased one, to be formatted.</summary>
    public Track Erase(DiscEncoding encoding)
    {
        Track track = new(encoding, geometry.TrackLengthIn(encoding));
        (HeadIsLoaded ? Disc : null)?[Cylinder, Side] = track;
        return track;
    }

    /// <summary>The read-data line: a pulse a quarter of a bit cell wide at each flux reversal.</summary>
    public bool ReadPulse(long now)
    {
        if (!IsTurning(now) || Track is not { } track)
        {
            return false;
        }

        long quarter = now % Revolution * track.Length * 32 / Revolution;
        (int position, int bit) = ((int)(quarter / 32), 7 - (int)(quarter / 4 % 8));
        int data = ((track[position + track.Length - 1] << 8) | track[position]) >> bit;
        int omitted =
            !track.LacksClock(position) ? 0
            : track.Encoding == DiscEncoding.Fm ? 0x38
            : track[position] == Track.MfmSync ? 0x04
            : 0x08;
        bool clock = (track.Encoding == DiscEncoding.Fm || (data & 3) == 0) && ((omitted >> bit) & 1) == 0;
        return (quarter % 4) switch { 0 => clock, 2 => (data & 1) != 0, _ => false };
    }

    private bool GivesIndex(long now) => IsTurning(now) && !Has(DriveFaults.NoIndex);

    private bool Has(DriveFaults faults) => (Faults & faults) != 0;
}
