# From the repository's root: docker build --file docker/Dockerfile --tag shale .

# The base decides the private cluster's version of PostgreSQL, which a volume then keeps.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
# The compiler and the libraries are a layer of their own, which a change to the code leaves alone.
COPY scripts/common.sh scripts/
RUN bash -ec 'source scripts/common.sh; install_packages "${build_packages[@]}" "${packaging_packages[@]}"'
COPY . .
RUN scripts/package

FROM ${BASE}
COPY --from=build /src/build/package/*.deb /tmp/
# The account comes first, for an id that stays the same from image to image. Shale makes its own
# cluster, so Debian's is not made, and no key is left in the image for all its users to share.
RUN groupadd --gid 999 shale \
 && useradd --uid 999 --gid shale --home-dir /var/lib/shale --shell /usr/sbin/nologin shale \
 && mkdir -p /etc/postgresql-common/createcluster.d \
 && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.d/shale.conf \
 && apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
      /tmp/shale_*.deb ca-certificates curl tini \
 && rm -rf /tmp/shale_*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
      /etc/ssl/private/ssl-cert-snakeoil.key \
 && chmod 0755 /etc/shale
COPY docker/shale.toml /etc/shale/shale.toml

ENV SHALE_CONFIG=/etc/shale/shale.toml SHALE_HTTP_LISTEN=127.0.0.1:9216
USER 999:999
WORKDIR /var/lib/shale
VOLUME /var/lib/shale
EXPOSE 27017
HEALTHCHECK --interval=5s --timeout=5s --start-period=2m \
  CMD curl --fail --silent --show-error --noproxy '*' "http://${SHALE_HTTP_LISTEN}/ready"
# tini reaps the processes that a crash of PostgreSQL leaves behind.
ENTRYPOINT ["tini", "--", "shale"]
CMD ["serve"]
