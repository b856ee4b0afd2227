ARG BASE=debian:12-slim

FROM ${BASE}
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends python3-pymongo \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
COPY shop.py /
USER nobody
CMD ["python3", "/shop.py"]
