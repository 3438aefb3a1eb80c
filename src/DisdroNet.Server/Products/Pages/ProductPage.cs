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

    protected Period? Span => Products is null ? null : StepPlots.SpanOf(Products);

    protected TimeExtent? Extent { get; private set; }

    protected bool ReportsSizes { get; private set; }

    protected override TimeSpan Pause => TimeSpan.FromSeconds(5);

    protected override object Subject => (Id, Link.With(("time", null)));

    private protected abstract LatestRain DefaultSpan { get; }

    [Inject]
    private StationProducts Source { get; set; } = null!;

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

            ReportsSizes = StationProducts.HasSpectra(station);
            var (id, query) = (Id, ProductQuery.Of(Link));
            var products = await Task.Run(() => Source.ReadAsync(id, query, DefaultSpan, cancellation), cancellation);
            if (products is null)
            {
                Forget();
            }
            else
            {
                var weather = await Weather.ReadAsync(id, StepPlots.SpanOf(products), products.Steps[0].Period.Duration, cancellation);
                notes = await Notes.ListAsync(id, StepPlots.SpanOf(products), cancellation);
                (Products, Extent, finished) = (products, RecordEnds.ExtentOf([station], [products]), RecordEnds.FinishedUntil(station, products.Steps));
                Draw(products, weather);
            }
        }
        catch
        {
            Forget();
            throw;
        }
    }

    protected abstract void Draw(ProductSet products, WeatherSample[] weather);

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
