using DisdroNet.Core;
using DisdroNet.Formats.Input;
using DisdroNet.Formats.Stations;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats;

/// <summary>One row of a <see cref="StationList"/>.</summary>
public sealed class ListedStation
{
    private readonly Dictionary<string, string> cells;
    private readonly Marks marksOfList;

    internal ListedStation(long line, Dictionary<string, string> cells, Marks marksOfList)
    {
        (Line, this.cells, this.marksOfList) = (line, cells, marksOfList);
        Id = cells["id"] is { Length: > 0 } id ? id : throw Fault("The id is empty.");
        IsRetired = cells.GetValueOrDefault(StationColumns.Retired)?.ToUpperInvariant() switch
        {
            null or "" => null,
            "YES" or "Y" or "TRUE" or "1" or "X" => true,
            "NO" or "N" or "FALSE" or "0" => false,
            _ => throw Fault("The column retired takes yes or no."),
        };
    }

    internal long Line { get; }

    public string Id { get; }

    /// <summary>Null where the row does not say.</summary>
    public bool? IsRetired { get; }

    /// <summary>The settings that the row gives. An empty cell unsets its field, and a field with no column stays as it was.</summary>
    /// <param name="before">Null for a new station.</param>
    public StationDocument ApplyTo(StationDocument? before)
    {
        var old = before ?? new StationDocument();
        var station = old with
        {
            Id = Id,
            Name = Words("name", old.Name),
            Latitude = Value("latitude", old.Latitude),
            Longitude = Value("longitude", old.Longitude),
            AltitudeM = Value("altitudeM", old.AltitudeM, mayBeThousands: true),
            Sensor = SensorOver(old.Sensor),
            Gauge = GaugeOver(old.Gauge),
            Extinction = ExtinctionOver(old.Extinction),
            Radar = (old.Radar ?? new()) with { ScaleUncertainty = Value("radarScaleUncertainty", old.Radar?.ScaleUncertainty) } is var radar && radar != new RadarDocument()
                ? radar : null,
            FallSpeed = Words("fallSpeed", old.FallSpeed),
            GaugeFrom = Words("gaugeFrom", old.GaugeFrom),
            ExtinctionFrom = Words("extinctionFrom", old.ExtinctionFrom),
            Peers = cells.TryGetValue("peers", out var peers) ? StationList.PeersIn(peers) : old.Peers,
        };
        try
        {
            return station.Validate();
        }
        catch (BadInputException error)
        {
            throw Fault(error.Message);
        }
    }

    /// <summary>A refusal that names this row's line.</summary>
    public BadInputException Fault(string sentence) => Fault(Line, sentence);

    internal static BadInputException Fault(long line, string sentence) => new($"Line {line}: {sentence}") { Line = line };

    private SensorDocument SensorOver(SensorDocument old) => new()
    {
        AreaCm2 = Value("areaCm2", old.AreaCm2, mayBeThousands: true) ?? 0,
        ThiesAu = Value("thiesAu", old.ThiesAu, mayBeThousands: true),
        DeadTimeMs = Value("deadTimeMs", old.DeadTimeMs),
        Threshold = Value("threshold", old.Threshold),
        BeamWidthMm = Value("beamWidthMm", old.BeamWidthMm),
        Spread = SpreadOver(old.Spread),
        Model = Words("model", old.Model),
        SizeUncertainty = Value("sizeUncertainty", old.SizeUncertainty),
    };

    // A cell that still holds a drip test's number leaves the drips as they are.
    private SpreadDocument? SpreadOver(SpreadDocument? old) =>
        Value("spread", old?.ToNumber()) is not { } number ? null : number == old?.ToNumber() ? old : new SpreadDocument(number);

    private GaugeDocument? GaugeOver(GaugeDocument? old)
    {
        var depthMm = Value("tipDepthMm", old?.TipDepthMm);
        var kept = depthMm is null ? null : old;
        var (time, scale) = (Value("tipTimeS", kept?.TipTimeS), Value("gaugeScaleUncertainty", kept?.ScaleUncertainty));
        return (depthMm ?? time ?? scale) is null ? null : new GaugeDocument { TipDepthMm = depthMm ?? 0, TipTimeS = time, ScaleUncertainty = scale };
    }

    private ExtinctionDocument? ExtinctionOver(ExtinctionDocument? old)
    {
        var (efficiency, scale) = (Value("efficiency", old?.Efficiency), Value("extinctionScaleUncertainty", old?.ScaleUncertainty));
        return (efficiency ?? scale) is null ? null : new ExtinctionDocument { Efficiency = efficiency, ScaleUncertainty = scale };
    }

    private string? Words(string column, string? old) => cells.GetValueOrDefault(column) switch
    {
        null => old,
        "" => null,

        // The apostrophe with which we keep a spreadsheet from running a cell.
        ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..],
        var text => text,
    };

    private double? Value(string column, double? old, bool mayBeThousands = false)
    {
        if (!cells.TryGetValue(column, out var cell))
        {
            return old;
        }

        cell = LineReader.Clean(cell).TrimEnd('°');
        if (Numbers.IsMissingMark(cell))
        {
            return null;
        }

        var (value, marks) = Numbers.Parse(cell) ?? throw Fault($"The {column} is {ReadContext.Quote(cell)}, which is not a number.");
        return (mayBeThousands ? marks : Marks.None, marksOfList & (Marks.DecimalPoint | Marks.DecimalComma)) switch
        {
            (Marks.OpenComma, Marks.DecimalPoint) or (Marks.OpenPoint, Marks.DecimalComma) => Decimals.Times(value, 1000),
            (Marks.OpenComma, not Marks.DecimalComma) or (Marks.OpenPoint, not Marks.DecimalPoint) =>
                throw Fault($"The {column} is {cell}, whose mark may be decimal or group thousands. Write it with fewer decimals, or without the mark."),
            _ => value,
        };
    }
}
