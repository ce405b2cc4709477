namespace Hil.Models.Media;

/// <summary>A machine's usual disc format, and the drive that takes it.</summary>
/// <param name="BitRate">Data bits a second.</param>
/// <param name="Skew">Sectors by which each track starts later than the one before.</param>
/// <param name="Catalogue">The filing system, for <see cref="Catalogues"/>.</param>
internal sealed record DiscGeometry(
    DiscEncoding Encoding, double BitRate, int Rpm, int Cylinders, int Sides, int Sectors, int SectorSize, int FirstSector,
    int Skew, string? Catalogue)
{
    public int TrackLength => (int)(BitRate * 60 / Rpm / 8);

    public int TrackBytes => Sectors * SectorSize;

    /// <summary>MFM puts twice as many bytes on a track as FM does in the same drive.</summary>
    public int TrackLengthIn(DiscEncoding other) =>
        other == Encoding ? TrackLength
        : other == DiscEncoding.Mfm ? TrackLength * 2
        : TrackLength / 2;
}

/// <summary>A floppy disc, held in memory. Writing to it never touches the image that it came from.</summary>
internal sealed class Disc(DiscGeometry geometry)
{
    private readonly Dictionary<(int Cylinder, int Side), Track> tracks = [];

    public DiscGeometry Geometry { get; } = geometry;

    public bool IsWriteProtected { get; set; }

    public int Cylinders => tracks.Keys.Select(place => place.Cylinder + 1).DefaultIfEmpty().Max();

    public int Sides => tracks.Keys.Select(place => place.Side + 1).DefaultIfEmpty().Max();

    /// <summary>By cylinder, then side.</summary>
    public IEnumerable<(int Cylinder, int Side, Track Track)> Tracks =>
        tracks.OrderBy(entry => entry.Key).Select(entry => (entry.Key.Cylinder, entry.Key.Side, entry.Value));

    /// <summary>Null where the disc is unformatted.</summary>
    public Track? this[int cylinder, int side]
    {
        get => tracks.GetValueOrDefault((cylinder, side));
        set => tracks[(cylinder, side)] = value!;
    }

    /// <summary>A sector's bytes, or null if it cannot be read.</summary>
    public byte[]? Read(int cylinder, int side, int number) => this[cylinder, side]?.Sectors()
        .FirstOrDefault(sector => sector.Id.Number == number && sector is { HasIdError: false, HasDataError: false })?.Data;

    /// <summary>Changes one sector, or with a change that returns null, removes it. False if there is no such sector.</summary>
    public bool Alter(int cylinder, int side, int number, Func<Sector, Sector?> change)
    {
        if (this[cylinder, side] is not { } track || track.Ids.All(field => field.Id.Number != number))
        {
            return false;
        }

        Sector[] sectors =
            [.. track.Sectors().Select(sector => sector.Id.Number == number ? change(sector) : sector).OfType<Sector>()];
        this[cylinder, side] = Track.Format(track.Encoding, track.Length, sectors);
        return true;
    }
}
