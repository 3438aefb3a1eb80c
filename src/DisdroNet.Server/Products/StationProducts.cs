using System.Runtime.CompilerServices;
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

    /// <summary>A page's default span fits in this. The records of a longer one do not go into the cache.</summary>
    private static readonly TimeSpan LongestKept = TimeSpan.FromDays(32);

    /// <param name="byDefault">The span where the query has neither end.</param>
    /// <returns>Null where the query has no span and the sensor has counted no drop.</returns>
    /// <exception cref="BadInputException">The query passes one of the <see cref="QueryLimits"/>.</exception>
    public async Task<ProductPlan?> PlanAsync(string stationId, ProductQuery query, LatestRain byDefault, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var station = await db.ReadStationAsync(stationId, cancellation);
        return await SpanOfAsync(db, [station], query.From, query.To, byDefault, cancellation) is { } asked ? await PlanAsync(db, station, query, asked, cancellation) : null;
    }

    public static async Task<ProductPlan> PlanAsync(NetworkDb db, StationRow station, ProductQuery query, Period asked, CancellationToken cancellation)
    {
        if (query.AsReported == true && !HasSpectra(station))
        {
            throw new BadInputException($"Sizes can be taken as reported only from a sensor that reports them, and '{station.Id}' does not.");
        }

        var step = QueryLimits.StepOf(query.StepS);
        return new ProductPlan(station, await QueryLimits.AdmitByDayAsync(db, station.Id, asked, step, cancellation), step)
        {
            SilenceIsDry = query.SilenceIsDry == true,
            AsReported = query.AsReported == true,
            WithoutRadar = query.WithoutRadar == true,
            Radar = query.Radar(),
        };
    }

    /// <summary>All the steps at once, for a page. Where they would be too many, they are longer than the query asks.</summary>
    /// <inheritdoc cref="PlanAsync(string, ProductQuery, LatestRain, CancellationToken)"/>
    public async Task<ProductSet?> ReadAsync(string stationId, ProductQuery query, LatestRain byDefault, CancellationToken cancellation) =>
        await PlanAsync(stationId, query, byDefault, cancellation) is { } plan ? await ReadAsync(plan, cancellation) : null;

    public async Task<ProductSet> ReadAsync(ProductPlan plan, CancellationToken cancellation) =>
        await (await OpenAsync(plan.Coarsened(), cancellation)).ToSetAsync(cancellation);

    /// <summary>The caller has had the span admitted, and has a place at the gate.</summary>
    public async Task<ProductSet> ComputeAsync(StationRow station, Period span, TimeSpan step, bool silenceIsDry, bool asReported, CancellationToken cancellation)
    {
        var plan = new ProductPlan(station, span, step) { SilenceIsDry = silenceIsDry, AsReported = asReported };
        return await (await OpenAsync(plan, lane: null, cancellation)).ToSetAsync(cancellation);
    }

    /// <summary>The feed reads the records a day at a time. Between days it holds no place at the gate and no connection, so a slow client holds up no one.</summary>
    public Task<ProductFeed> OpenAsync(ProductPlan plan, CancellationToken cancellation) => OpenAsync(plan, gate.Products, cancellation);

    /// <summary>Each station is opened when its turn comes.</summary>
    public async IAsyncEnumerable<ProductFeed> OpenAsync(IEnumerable<ProductPlan> plans, [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var plan in plans)
        {
            yield return await OpenAsync(plan, cancellation);
        }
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

    private async Task<ProductFeed> OpenAsync(ProductPlan plan, Lane? lane, CancellationToken cancellation)
    {
        using var place = lane is null ? null : await lane.EnterAsync(cancellation);
        var (station, document) = (plan.Station, plan.Station.Document());
        var setsRadarAside = plan.WithoutRadar && document.Radar?.Calibrates != false && station.CountOf(SeriesKind.Reflectivity) > 0;
        Site site;
        Observations spectra;
        await using (var db = await databases.CreateDbContextAsync(cancellation))
        {
            site = await Site.OfAsync(db, setsRadarAside ? document with { Radar = (document.Radar ?? new()) with { Calibrates = false } } : document, cancellation);
            spectra = HasSpectra(station) ? await LatestSpectraAsync(db, station, plan.Span, cancellation) : Observations.None;
        }

        var timeline = plan.AsReported ? ProductSet.ReportedSizes
            : setsRadarAside ? await timelines.SupposeAsync(site, plan.Span, cancellation)
            : await timelines.ReadAsync(station.Id, plan.Span, cancellation);
        var settings = ProductSettings.For(spectra) with
        {
            FromSpectra = HasSpectra(station),
            HasBothSeries = !plan.AsReported && HasSpectra(station) && station.CountOf(SeriesKind.Peaks) > 0,
            SilenceIsDry = plan.SilenceIsDry,
            Radar = plan.Radar,
        };
        var header = new ProductSet(site.Station.WithBeamOf(spectra), settings.Applicable(timeline), []) { Radar = plan.Radar };
        return new ProductFeed(header, plan.Span, plan.Step, StepsAsync(cancellation));

        async IAsyncEnumerable<ProductStep> StepsAsync([EnumeratorCancellation] CancellationToken stop)
        {
            foreach (var (piece, needs) in ProductCalculator.Pieces(plan.Span, plan.Step))
            {
                foreach (var step in await DayAsync(piece, needs, stop))
                {
                    yield return step;
                }
            }
        }

        async Task<IReadOnlyList<ProductStep>> DayAsync(Period piece, Period needs, CancellationToken stop)
        {
            using var turn = lane is null ? null : await lane.EnterAsync(stop);
            Observations records;
            await using (var db = await databases.CreateDbContextAsync(stop))
            {
                records = await (plan.Span.Duration > LongestKept ? loader.LoadOnceAsync(db, site, needs, stop) : loader.LoadAsync(db, site, needs, stop));
            }

            return ProductCalculator.Compute(site.Station.WithBeamOf(records), records, timeline, piece, plan.Step, settings);
        }
    }

    // The logger's interval is settled once for the whole span, since one piece may be too short to show it.
    private async Task<Observations> LatestSpectraAsync(NetworkDb db, StationRow station, Period span, CancellationToken cancellation)
    {
        var end = span.To.AddDays(1);
        var keys = await db.SlotTallies.Where(tally => tally.StationId == station.Id && tally.Series == SeriesKind.Spectra && tally.Slot < end)
            .OrderByDescending(tally => tally.Slot).Take(SlotsForInterval).Keys().ToListAsync(cancellation);
        keys.Reverse();
        return await loader.LoadAsync(db, keys, cancellation);
    }
}
