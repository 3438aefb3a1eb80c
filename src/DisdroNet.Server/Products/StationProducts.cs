using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Calibrations;
using DisdroNet.Server.Hosting;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Products;

/// <summary>Derives a station's products from its stored records, as <c>disdronet products</c> does from a folder.</summary>
internal sealed class StationProducts(IDbContextFactory<NetworkDb> databases, SeriesLoader loader, StationTimeline timelines, QueryGate gate)
{
    /// <summary>Two days of records show a logger's interval.</summary>
    private const int SlotsForInterval = 48;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    /// <param name="byDefault">The span where the query has neither end.</param>
    /// <returns>Null where the query has no span and the sensor has counted no drop.</returns>
    /// <exception cref="BadInputException">The query passes one of the <see cref="QueryLimits"/>.</exception>
    public async Task<ProductSet?> ReadAsync(string stationId, ProductQuery query, LatestRain byDefault, CancellationToken cancellation)
    {
        var step = QueryLimits.StepOf(query.StepS);
        StationRow station;
        Period span;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            station = await db.ReadStationAsync(stationId, cancellation);
            if (await SpanOfAsync(db, [station], query.From, query.To, byDefault, cancellation) is not { } asked)
            {
                return null;
            }

            span = await QueryLimits.AdmitAsync(db, [stationId], asked, step, cancellation);
        }

        if (query.AsReported == true && !HasSpectra(station))
        {
            throw new BadInputException($"Sizes can be taken as reported only from a sensor that reports them, and '{stationId}' does not.");
        }

        using var place = await gate.Products.EnterAsync(cancellation);
        return await ComputeAsync(station, span, step, query.SilenceIsDry == true, query.AsReported == true, cancellation);
    }

    /// <summary>Reads the records a day at a time. The caller has had the span admitted, and has a place at the gate.</summary>
    public async Task<ProductSet> ComputeAsync(StationRow station, Period span, TimeSpan step, bool silenceIsDry, bool asReported, CancellationToken cancellation)
    {
        var timeline = asReported ? ProductSet.ReportedSizes : await timelines.ReadAsync(station.Id, span, cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var site = await Site.OfAsync(db, station.Document(), cancellation);
        var settings = await SettingsAsync(db, station, span, cancellation) with
        {
            SilenceIsDry = silenceIsDry,
            HasBothSeries = !asReported && HasSpectra(station) && station.CountOf(SeriesKind.Peaks) > 0,
        };
        var (steps, sized) = (new List<ProductStep>(), site.Station);
        foreach (var (piece, needs) in ProductCalculator.Pieces(span, step))
        {
            var records = await loader.LoadAsync(db, site, needs, cancellation);
            sized = sized.WithBeamOf(records);
            steps.AddRange(ProductCalculator.Compute(sized, records, timeline, piece, step, settings));
        }

        return new ProductSet(sized, settings.Applicable(timeline), steps);
    }

    /// <summary>The span that a query's optional ends stand for. Null where that takes records which the stations do not have.</summary>
    public static async Task<Period?> SpanOfAsync(
        NetworkDb db, IReadOnlyList<StationRow> stations, DateTimeOffset? from, DateTimeOffset? to, LatestRain byDefault, CancellationToken cancellation)
    {
        var records = stations.Select(RecordOf).OfType<Period>().ToList();
        Period? record = records.Count == 0 ? null : records.Aggregate((hull, period) => hull.Hull(period));
        if (from is not null || to is not null)
        {
            return (from?.UtcDateTime ?? record?.From, to?.UtcDateTime ?? record?.To) is ({ } start, { } end) ? new Period(start, end) : null;
        }

        var rain = await byDefault.FindAsync(db, [.. stations.Select(station => station.Id)], Core.Network.DropVolume.FewestStations, cancellation);
        return rain?.Intersect(record ?? Period.Always) is { IsEmpty: false } recorded ? recorded : rain;
    }

    public static bool HasSpectra(StationRow station) => station.CountOf(SeriesKind.Spectra) > 0;

    // A spectrum is stamped with the end of its interval.
    public static Period? RecordOf(StationRow station) => station is not { FirstRecordAt: { } first, LastRecordAt: { } last } ? null
        : HasSpectra(station) && station.CountOf(SeriesKind.Peaks) == 0 ? new Period(first - Minute, last)
        : new Period(first, last + TimeSeries.Resolution);

    // Settled once for the whole span, since one piece may be too short to show the interval.
    private async Task<ProductSettings> SettingsAsync(NetworkDb db, StationRow station, Period span, CancellationToken cancellation)
    {
        if (!HasSpectra(station))
        {
            return new ProductSettings();
        }

        var end = span.To.AddDays(1);
        var keys = await db.SlotTallies.Where(tally => tally.StationId == station.Id && tally.Series == SeriesKind.Spectra && tally.Slot < end)
            .OrderByDescending(tally => tally.Slot).Take(SlotsForInterval).Keys().ToListAsync(cancellation);
        keys.Reverse();
        return ProductSettings.For(await loader.LoadAsync(db, keys, cancellation)) with { FromSpectra = true };
    }
}
