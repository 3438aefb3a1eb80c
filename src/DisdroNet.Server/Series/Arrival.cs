using System.Security.Claims;
using DisdroNet.Core.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Series;

/// <summary>An upload that has been read, and waits to be stored.</summary>
/// <param name="Repeats">The records of its file that are known to be duplicates, and so are not among <paramref name="Records"/>.</param>
internal sealed record Arrival(ClaimsPrincipal Sender, Upload Upload, Observations Records, long Repeats)
{
    /// <summary>Of the station's own gauge; null where it has none.</summary>
    public double? TipDepthM { get; init; }

    /// <summary>The settings that it was read with, where those did not come from the station's row just before.</summary>
    public string? RememberedSettings { get; init; }

    public KeptFile? File { get; init; }

    /// <summary>What must happen in the same transaction, before the records are added.</summary>
    public Func<NetworkDb, StationRow, Task>? First { get; init; }
}
