using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Live;
using Microsoft.AspNetCore.Components;

namespace DisdroNet.Server.Network.Pages;

/// <summary>A page of the rain at several stations. It reads them again only when the choice or the data change, and not for a change of view.</summary>
public abstract class NetworkPage : LinkedPage
{
    private NetworkQuery? loaded;
    private PageLink? drawn;

    /// <summary>The stations that can be chosen.</summary>
    protected string[] Choices { get; private set; } = [];

    protected override TimeSpan Pause => TimeSpan.FromSeconds(30);

    protected override object Subject => (Link.Text("stations"), Link.Text("from"), Link.Text("to"), Link.Text("stepS"), Link.Text("calibratedOnly"));

    /// <summary>Null where there is no rain to show, and after a load that failed.</summary>
    private protected NetworkRain? Rain { get; private set; }

    [Inject]
    private NetworkLoader Loader { get; set; } = null!;

    [Inject]
    private TimeProvider Clock { get; set; } = null!;

    protected override bool Concerns(StationEvent happened) =>
        happened.CanChangeProducts() && NetworkQuery.IdsIn(loaded?.Stations) is var named && (named is [] || named.Contains(happened.StationId));

    protected override void Forget() => Rain = null;

    protected override async Task LoadAsync(CancellationToken cancellation)
    {
        var link = Link;
        try
        {
            var query = NetworkQuery.Of(link);

            // A load for a link that is already drawn comes from news.
            if (query != loaded || Rain is null || drawn == link)
            {
                loaded = query;
                Choices = await Loader.ListChoicesAsync(cancellation);
                Rain = await Task.Run(() => Loader.ReadAsync(query, cancellation), cancellation);
            }
        }
        catch
        {
            Forget();
            throw;
        }

        drawn = link;
        if (Rain is not null)
        {
            await DrawAsync(Rain, cancellation);
        }
    }

    private protected abstract Task DrawAsync(NetworkRain rain, CancellationToken cancellation);

    /// <summary>The frames to offer. Those of the last minutes are still filling, and would show the rain stopping everywhere.</summary>
    private protected DateTime[] FramesOf(NetworkRain rain)
    {
        var settled = Clock.GetUtcNow().UtcDateTime - Products.Pages.RecordEnds.UploadLag;
        return [.. rain.FrameTimes().Where((time, frame) => frame == 0 || time <= settled)];
    }

    /// <summary>The address from which what the page shows downloads as CSV.</summary>
    protected string DownloadOf(string route, params (string Name, object? Value)[] settings) => Link.ToApi(
        $"network/{route}",
        [("stations", string.Join(',', Rain!.Basis.Stations.Select(station => station.Id))),
            ("from", Rain.Span.From), ("to", Rain.Span.To), ("format", "csv"), .. settings]);
}
