using DisdroNet.Server.Tests.Products;

namespace DisdroNet.Server.Tests.Network;

public sealed class NetworkProductsTests(SharedServer shared, RainyStation rainy)
{
    private const string Route = "/api/v1/network/products";

    [Fact]
    public async Task Each_station_has_the_rows_of_its_own_route()
    {
        const string query = "stepS=600&radarBand=C&variables=N,R,KDP_high&format=csv";
        var (first, second, idle) = (await rainy.GetAsync(shared), await shared.AddStationAsync(), await shared.AddStationAsync());
        await second.UploadAsync("peaks", SteadyUploads.PeaksCsv(RainyStation.Rain.Model.Start, 100));
        using var client = first.Server.Client();
        async Task<string[]> LinesAsync(string path) => (await client.GetStringAsync(path)).TrimEnd('\n').Split('\n');

        var lines = await LinesAsync($"{Route}?stations={second.Id},{idle.Id},{first.Id}&{query}");

        string[] own = [.. await LinesAsync($"{second.Path}/products?{query}"), .. (await LinesAsync($"{first.Path}/products?{query}")).Skip(1)];
        Assert.Equal(own.Length, lines.Length);
        Assert.All(own.Zip(lines), pair => Assert.StartsWith(pair.First + ",", pair.Second, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("parquet", "PAR1", ".parquet")]
    [InlineData("NetCDF", "CDF\u0001", ".nc")]
    public async Task A_file_has_its_format_and_a_name_to_match(string format, string magic, string ending)
    {
        var station = await rainy.GetAsync(shared);
        using var client = station.Server.Client();

        using var reply = (await client.GetAsync($"{Route}?stations={station.Id}&format={format}")).EnsureSuccessStatusCode();

        Assert.Equal(magic, System.Text.Encoding.ASCII.GetString(await reply.Content.ReadAsByteArrayAsync(), 0, 4));
        Assert.EndsWith(ending, reply.Content.Headers.ContentDisposition!.FileName, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(",nowhere", HttpStatusCode.NotFound, "no station 'nowhere'")]
    [InlineData("&from=2100-01-01", HttpStatusCode.NotFound, "in the time asked for")]
    [InlineData("&from=2025-07-01&to=2025-06-01", HttpStatusCode.BadRequest, "earlier than")]
    [InlineData("&format=netcdf&points=100", HttpStatusCode.BadRequest, "share their times")]
    [InlineData("&format=netcdf&from=2016-01-01&to=2025-07-01&stepS=10", HttpStatusCode.BadRequest, "One NetCDF file holds at most")]
    public async Task A_query_that_cannot_be_answered_is_refused_with_its_cause(string query, HttpStatusCode status, string cause)
    {
        var station = await rainy.GetAsync(shared);
        using var client = station.Server.Client();

        var problem = await (await client.GetAsync($"{Route}?stations={station.Id}{query}")).JsonAsync(status);

        Assert.Contains(cause, (string)problem["detail"]!, StringComparison.Ordinal);
    }
}
