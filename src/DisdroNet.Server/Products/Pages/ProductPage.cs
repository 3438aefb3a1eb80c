using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Products;
using DisdroNet.Server.Dashboard.Charts;
using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Data;
using DisdroNet.Server.Live;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Components;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Products.Pages;

/// <summary>A page of one station's products.</summary>
public abstract class ProductPage : LinkedPage
{
    // A longer label would cover the rain. The Data tab has the whole text.
    private const int LongestLabel = 40;

    private List<StationNote> notes = [];
    private DateTime finished;

    [Parameter]
    public string Id { get; set; } = "";

    /// <summary>Null while the station has no drops, and after a load that failed.</summary>
    protected ProductSet? Products { get; private set; }

    protected Period? Span => Extent?.Shown;

    protected TimeExtent? Extent { get; private set; }

    protected bool ReportsSizes { get; private set; }

    protected bool HasRadar { get; private set; }

    protected bool RadarCalibrates { get; private set; }

    protected override TimeSpan Pause => TimeSpan.FromSeconds(5);

    protected override object Subject => (Id, Link.With(("time", null)));

    private protected abstract LatestRain DefaultSpan { get; }

    [Inject]
    private protected StationProducts Source { get; set; } = null!;

    [Inject]
    private StationWeather Weather { get; set; } = null!;

    [Inject]
    private StationNotes Notes { get; set; } = null!;

    [Inject]
    private IDbContextFactory<NetworkDb> Databases { get; set; } = null!;

    protected override bool Concerns(StationEvent happened) => happened.StationId == Id && happened.CanChangeProducts();

    protected override void Forget() => (Products, Extent) = (null, null);

    protected override async Task LoadAsync(CancellationToken cancellation)
    {
        try
        {
            StationRow station;
            await using (var db = await Databases.CreateDbContextAsync(cancellation))
            {
                station = await db.ReadStationAsync(Id, cancellation);
            }

            (ReportsSizes, HasRadar) = (StationProducts.HasSpectra(station), station.CountOf(SeriesKind.Reflectivity) > 0);
            RadarCalibrates = HasRadar && station.Document().Radar?.Calibrates != false;
            if (await Source.PlanAsync(Id, ProductQuery.Of(Link), DefaultSpan, cancellation) is { } plan)
            {
                (Products, Extent) = await DrawAsync(plan, cancellation);
            }
            else
            {
                Forget();
            }
        }
        catch
        {
            Forget();
            throw;
        }
    }

    /// <returns>The products that the page speaks of, which need not hold their steps, and the time that it shows.</returns>
    private protected abstract Task<(ProductSet Products, TimeExtent Extent)> DrawAsync(ProductPlan plan, CancellationToken cancellation);

    /// <summary>What plots over time are made from. The steps are longer than the plan's where they would be too many.</summary>
    private protected async Task<(ProductSet Products, WeatherSample[] Weather)> ReadStepsAsync(ProductPlan plan, CancellationToken cancellation)
    {
        var products = await Task.Run(() => Source.ReadAsync(plan, cancellation), cancellation);
        var weather = await Weather.ReadAsync(plan.Station.Id, StepPlots.SpanOf(products), products.Steps[0].Period.Duration, cancellation);
        (notes, finished) = (await Notes.ListAsync(plan.Station.Id, plan.Span, cancellation), RecordEnds.FinishedUntil(plan.Station, products.Steps));
        return (products, weather);
    }

    /// <summary>A plot over time as a page shows it: without the unfinished minute, and with a line at each note of a site visit.</summary>
    protected Plot WithNotes(Plot plot) => plot with
    {
        Layers =
        [
            .. plot.Before(finished).Layers,
            .. notes.Where(note => plot.X.Span?.Contains(note.Time) == true).Select(note => new PeriodLayer(
                note.Text.Length > LongestLabel ? $"{string.Concat(note.Text.EnumerateRunes().Take(LongestLabel))}…" : note.Text, new Period(note.Time, note.Time)) { Ink = Ink.Purple }),
        ],
    };

    /// <summary>The address from which a table of the station's downloads, for a span and with the page's settings.</summary>
    protected string DownloadOf(string table, string format, Period? span) =>
        Link.ToApi($"stations/{Id}/{table}", ("from", span?.From), ("to", span?.To), ("format", format), ("time", null));
}
