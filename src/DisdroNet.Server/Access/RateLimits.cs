using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using DisdroNet.Server.Hosting;
using Microsoft.AspNetCore.Authorization;

namespace DisdroNet.Server.Access;

/// <summary>How often an address and a key may ask. A minute's allowance may be spent at once, and then comes back evenly.</summary>
internal sealed class RateLimits(ServerLimits limits) : IDisposable
{
    private readonly Allowance addresses = new(limits.RequestsPerAddressPerMinute, "requests a minute from one address");
    private readonly Allowance signIns = new(limits.SignInsPerAddressPerMinute, "attempts a minute to sign in from one address");
    private readonly Allowance keys = new(limits.RequestsPerKeyPerMinute, "requests a minute with one key or account");

    /// <summary>Comes before authentication, so that a flood costs neither a query nor a password's hash.</summary>
    public Task LimitAddressAsync(HttpContext context, RequestDelegate next)
    {
        var address = NetworkOf(context.Connection.RemoteIpAddress);
        var isSignIn = HttpMethods.IsPost(context.Request.Method) && context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null;
        return (addresses.Spend(address) ?? (isSignIn ? signIns.Spend(address) : null)) is { } refusal ? context.RefuseAsync(refusal) : next(context);
    }

    public Task LimitKeyAsync(HttpContext context, RequestDelegate next) =>
        context.User.Identity is { IsAuthenticated: true, Name: { } name } && keys.Spend(context.User.UserId() ?? name) is { } refusal
            ? context.RefuseAsync(refusal)
            : next(context);

    public void Dispose()
    {
        addresses.Dispose();
        signIns.Dispose();
        keys.Dispose();
    }

    // One subscriber has a whole /64 of IPv6 addresses.
    private static string NetworkOf(IPAddress? address) => address switch
    {
        null => "",
        { IsIPv4MappedToIPv6: true } => address.MapToIPv4().ToString(),
        { AddressFamily: AddressFamily.InterNetworkV6 } => Convert.ToHexString(address.GetAddressBytes(), 0, 8),
        _ => address.ToString(),
    };

    private sealed class Allowance : IDisposable
    {
        private readonly PartitionedRateLimiter<string> limiter;
        private readonly string explanation;

        public Allowance(int perMinute, string what)
        {
            var step = Math.Max(1, perMinute / 60);
            var bucket = new TokenBucketRateLimiterOptions
            {
                TokenLimit = perMinute,
                TokensPerPeriod = step,
                ReplenishmentPeriod = TimeSpan.FromMinutes((double)step / perMinute),
                AutoReplenishment = false,
            };
            limiter = PartitionedRateLimiter.Create<string, string>(who => RateLimitPartition.GetTokenBucketLimiter(who, _ => bucket));
            explanation = $"The limit is {perMinute} {what}. Wait, and send it again.";
        }

        /// <returns>Null where the allowance covers it.</returns>
        public RefusedException? Spend(string who)
        {
            using var lease = limiter.AttemptAcquire(who);
            return lease.IsAcquired ? null : new RefusedException(StatusCodes.Status429TooManyRequests, explanation)
            {
                RetryAfter = lease.TryGetMetadata(MetadataName.RetryAfter, out var wait) ? wait : null,
            };
        }

        public void Dispose() => limiter.Dispose();
    }
}
